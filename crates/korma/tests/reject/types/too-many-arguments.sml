fun square x = x * x
val n = square 3 4
