(* Without the optimizer, functions meet in the function that they are passed to.
   flags: -O0 *)
fun twice f x = f (f x)
fun round (a, b) = twice (fn x => x + a) 0 + twice (fn x => x * a + b) 1
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round (n mod 7, n))
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
