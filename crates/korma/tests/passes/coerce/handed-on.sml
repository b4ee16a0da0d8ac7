(* A parameter may be handed to a function that calls it likewise. One that also escapes stays
   curried, since currying it again would delay its first stage. *)
fun show n = print (Int.toString n ^ "\n")
fun staged a = (print "stage "; fn b => a + b : int)

fun call f = f 1 2
fun relay f = call f + f 3 4
val () = show (relay staged)

fun escapes f = f 1 2 + length (map f [5, 6])
val () = show (escapes staged)

(* A partial application coerces its operand once. *)
fun fold f e [] = e
  | fold f e (x :: r) = fold f (f x e) r
val total = fold (print "chosen "; staged) 0
val () = show (total [1, 2] + total [3])
val () = show (hd (map call [staged]))
