(* Annotations pass through exceptions, records and polymorphic datatypes. The Basis fixes the
   arrows of its own types, and a declared result 'b cannot be joined. *)
fun show n = print (Int.toString n ^ "\n")

exception Escape of int -> int -> int
val () = (raise Escape (fn a => fn b => a * b)) handle Escape f => show (f 6 7)

datatype ('a, 'b) action = Binary of 'a -> 'a -> 'b | Unary of 'a -> 'b
fun perform (Binary f) x = f x x
  | perform (Unary f) x = f x
val () = show (perform (Binary (fn a => fn b => a + b)) 2)
val () = show (perform (Unary (fn a => fn b => a + b)) 2 3)

val table = Vector.fromList [{name = "max", run = fn a => fn b => Int.max (a, b)}]
val () = show (#run (Vector.sub (table, 0)) 4 5)

fun scale k x = k * x
val () = show (scale 2 (hd (hd (map (fn f => [f 1]) (map scale [3])))))
