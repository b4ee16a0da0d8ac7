val double = fn x -> 2 * x
fun triple x => 3 * x
val add = fn x y => x + y
val half = fun x -> x div 2
