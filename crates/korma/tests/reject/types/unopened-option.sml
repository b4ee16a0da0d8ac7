val next = Int.fromString "41" + 1
