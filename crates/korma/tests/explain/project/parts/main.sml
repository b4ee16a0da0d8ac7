val filter = ref Filters.even
val numbers = List.tabulate (20, fn i => i * i + 1)
fun round n =
  (if List.exists (!filter) numbers then 1 else 0) before filter := Filters.between n (2 * n)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
