(* Partial applications that meet in an array.
   functions: line *)
fun line slope offset x = slope * x + offset
fun limit most x = if x > most then most else x
val steps = Array.array (8, Int.abs)
fun round n =
  ( Array.update (steps, n mod 8, line (n mod 5) n)
  ; Array.update (steps, (n + 3) mod 8, limit n)
  ; Array.foldl (fn (step, x) => step x mod 1000) n steps )
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
