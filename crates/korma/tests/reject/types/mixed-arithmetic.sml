fun average (total : real, n : int) = total / n
fun scale (x : real) = 2 * x
