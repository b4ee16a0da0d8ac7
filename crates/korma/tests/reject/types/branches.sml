fun sign n = if n < 0 then "negative" else 1
