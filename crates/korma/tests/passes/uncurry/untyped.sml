(*
flags: --untyped
oracle: none
*)
(* The list has no ML type, yet its functions agree on their first two parameters. What reaches
   the Basis stays curried. *)
val steps = [fn a => fn b => a + b, fn a => fn b => fn c => c]
val first = case steps of f :: _ => f 1 2 | [] => 0
val cell = ref (fn a => fn b => a)
val second = !cell 3 4
fun leaks a b = a
val third = (ignore leaks; leaks 5 6)
