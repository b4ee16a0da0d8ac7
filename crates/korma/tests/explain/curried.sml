(* Complete calls of curried functions need no closure.
   functions: clamp never *)
fun clamp low high x = if x < low then low else if x > high then high else x
fun gcd a 0 = a
  | gcd a b = gcd b (a mod b)
fun never x = x + 1
val percent = clamp 0 100
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + percent n + gcd n 360)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
