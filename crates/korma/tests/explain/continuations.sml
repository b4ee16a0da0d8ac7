(* A recursion that builds a new function at each step cannot have a clone for it. *)
fun sum (0, k) = k 0
  | sum (n, k) = sum (n - 1, fn total => k (total + n))
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
val () = if sum (rounds, fn total => total) < 0 then print "negative\n" else ()
