(* A pipeline of streams that push their elements becomes two loops. *)
fun range (low, high) yield = if low > high then () else (yield low; range (low + 1, high) yield)
fun keep wanted stream yield = stream (fn x => if wanted x then yield x else ())
fun expand f stream yield = stream (fn x => f x yield)
fun sum stream = let val total = ref 0 in stream (fn x => total := !total + x); !total end
fun round n = sum (keep (fn x => x mod 3 = n mod 3) (expand (fn x => range (x, 9)) (range (1, n mod 9))))
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
