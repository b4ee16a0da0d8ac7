val text = Int.tostring 42
val parts = Strings.tokens Char.isSpace text
