(* A function that works before it returns a function stays in two stages. *)
fun root n = let fun from r = if r * r > n then r - 1 else from (r + 1) in from 0 end
fun above n = let val bound = root n in fn x => x > bound end
val test = ref (fn x => x = 0)
fun count 0 = 0
  | count n = count (n - 1) + (if !test n then 1 else 0)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + count (n mod 9) before test := above n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
