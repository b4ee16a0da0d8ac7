(* A closure of many variables is allocated. The tuple of the same five is no closure.
   data: 40 *)
fun polynomial a b c d e x = (((a * x + b) * x + c) * x + d) * x + e
val current = ref (polynomial 0 0 0 0 1)
val latest = ref (1, 2, 3, 4, 5)
fun use 0 = 0
  | use n = use (n - 1) + !current n + (case !latest of (a, b, c, d, e) => polynomial a b c d e n)
fun install n =
  ( current := polynomial (n mod 2) (n mod 3) (n mod 5) (n mod 7) n
  ; latest := (n, n mod 11, n mod 13, n mod 17, n mod 19) )
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + use (n mod 4) before install n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
