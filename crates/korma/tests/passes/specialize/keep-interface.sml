(*
flags: --keep-interface
probe: val _ : ('a -> 'a) * int * 'a -> 'a = repeat
*)
(* The original stays beside its clone. *)
fun repeat (f, n, x) = if n = 0 then x else repeat (f, n - 1, f x)
fun double n = 2 * n

val () = print (Int.toString (repeat (double, 10, 1)) ^ "\n")
