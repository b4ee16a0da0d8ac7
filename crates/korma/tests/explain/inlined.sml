(* A function that is inlined has a closure of its own for each partial application.
   functions: install *)
fun scaler (factor, offset) = fn x => factor * x + offset
val current = ref (scaler (1, 0))
fun install n = current := scaler (n mod 7, n)
fun use 0 = 0
  | use n = use (n - 1) + !current n
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, (install n; total + use (n mod 4)))
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
