(* A pattern that cannot fail does not end a run of lambdas; one that reads a reference does. *)
fun show n = print (Int.toString n ^ "\n")
datatype box = Box of int

val pairs = fn (a, b) => fn (Box c) => fn {d, e = _} => a + b + c + d
val () = show (pairs (1, 2) (Box 3) {d = 4, e = ()})

val cell = ref 1
val early = fn ref seen => fn y => seen + y
val () = show (early cell (cell := 10; 2))

fun late (ref seen) y = seen + y
val () = show (late cell (cell := 20; 2))
