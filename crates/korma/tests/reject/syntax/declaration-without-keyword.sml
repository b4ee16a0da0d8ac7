square x = x * x
val nine = square 3
