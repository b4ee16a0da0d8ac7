fun nameOf person = #name person
