fun twice n = 2 * n
val result = twice -1
