(* A datatype of which one constructor is in use has no tag, even if a test of it is left.
   flags: --disable shrink *)
datatype number = Whole of int | Missing
datatype measure = Length of real | Unknown

fun whole (Whole n) = n
  | whole _ = ~1

fun length (Length x) = x
  | length _ = ~1.0

val () = Vector.app (fn n => print (Int.toString (whole n) ^ "\n")) (Vector.tabulate (3, Whole))
val () = Vector.app (fn x => print (Real.toString (length x) ^ "\n")) (Vector.fromList [Length 0.5])
