(* An operator that is given a name no longer shows that it takes a pair, so it must say so. *)
fun fold f total [] = total
  | fold f total (x :: xs) = fold f (f (x, total)) xs
val () = print (Int.toString (fold op + 0 [1, 2, 3]) ^ "\n")
