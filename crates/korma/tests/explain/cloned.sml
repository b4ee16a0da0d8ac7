(* Each use of a higher-order function has its clone.
   functions: fold square *)
fun fold f total 0 = total
  | fold f total n = fold f (f (n, total)) (n - 1)
fun square (n, total) = total + n * n
fun round k = fold square 0 (k mod 7) + fold (fn (n, total) => total + n * k) 0 5
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
