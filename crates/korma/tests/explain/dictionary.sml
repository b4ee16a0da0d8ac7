(* A record of functions, passed as a type class would be. *)
type 'a monoid = {zero : 'a, plus : 'a * 'a -> 'a}
fun times ({zero, ...} : 'a monoid) _ 0 = zero
  | times (monoid as {plus, ...}) x n = plus (x, times monoid x (n - 1))
fun modulo m = {zero = 1, plus = fn (a, b) => a * b mod m}
fun round n = times {zero = 0, plus = op +} n (n mod 5) + times (modulo (n mod 11 + 2)) 3 (n mod 7)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
