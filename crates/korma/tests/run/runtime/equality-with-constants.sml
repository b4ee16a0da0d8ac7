(* A field that only `=` reads still tells values apart, once its other operand is known. *)
datatype box = Box of int option | Lid
fun reach count = if SOME count = SOME 3 orelse count > 5 then count else reach (count + 1)
fun nested count =
  if Box (SOME count) = Box (SOME 4) orelse count > 5 then count else nested (count + 1)
val () = print (Int.toString (reach 0) ^ " " ^ Int.toString (nested 0) ^ "\n")
