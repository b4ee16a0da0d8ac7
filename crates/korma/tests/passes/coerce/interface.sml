(*
flags: --keep-interface
probe: val _ : (int -> int -> int) -> int -> int = outer
*)
fun outer f n =
  let fun inner g a = g a a
  in inner f n end
val () = print (Int.toString (outer (fn a => fn b => a * b) 7) ^ "\n")
