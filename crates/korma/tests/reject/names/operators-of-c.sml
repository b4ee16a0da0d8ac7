fun isZero n = n == 0
fun both (a, b) = a && b
fun isOdd n = n % 2 <> 0
