(* A function that works before it returns a function cannot take both arguments at once.
   functions: above *)
fun root n = let fun from r = if r * r > n then r - 1 else from (r + 1) in from 0 end
fun above n =
  let val bound = root n
  in fn x => x > bound orelse (x < 0 andalso above (n div 2) (x div 2 + 1)) end
val tests = Array.array (4, fn x => x = 0)
fun round n =
  (Array.update (tests, n mod 4, above (n mod 50)); if Array.sub (tests, n mod 3) n then 1 else 0)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
