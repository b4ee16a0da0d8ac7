val five = 0b101
val text = Word.toString 0wb11
