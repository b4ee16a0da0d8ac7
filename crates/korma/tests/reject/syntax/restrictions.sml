datatype answer = true | maybe
exception it
val rec ones = 1 :: ones
fun isZero 0.0 = true
val (x :: _) as all = [1]
val zeroth = #0 (1, 2)
