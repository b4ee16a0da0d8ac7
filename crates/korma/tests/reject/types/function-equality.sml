fun increment x = x + 1
val same = increment = increment
