datatype suit = Hearts | Spades | Hearts
val point = {x = 1, x = 2}
fun f x = 1 and f y = 2
type ('a, 'a) pair = 'a * 'a
