(* A closure that meets no other is just its variables, even when it is returned from a recursion.
   functions: search *)
fun search (low, high) =
  if low * low < high then (let val found = search (low + 1, high) in print ""; found end)
  else fn x => low * x + high
fun round n = let val line = search (0, n mod 50) in line 1 + line n end
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
