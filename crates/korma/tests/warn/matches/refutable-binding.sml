val SOME n = Int.fromString "42"
