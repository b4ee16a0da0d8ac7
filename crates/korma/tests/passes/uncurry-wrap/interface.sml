(*
flags: --keep-interface
probe: val _ : int -> int -> int = add
*)
(* The wrapper keeps the interface, and the program's own calls still pass a tuple. *)
fun add x y : int = x + y
val () = print (Int.toString (add 1 2) ^ "\n")
