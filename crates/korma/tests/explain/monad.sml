(* A state monad becomes direct code.
   functions: bind count *)
datatype 'a state = State of int -> 'a * int
fun run (State m) s = m s
fun return x = State (fn s => (x, s))
fun bind m f = State (fn s => let val (x, t) = run m s in run (f x) t end)
val tick = State (fn s => (s, s + 1))
fun count 0 = return 0
  | count n = bind tick (fn x => bind (count (n - 1)) (fn y => return (x + y)))
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + #1 (run (count (n mod 9)) n))
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
