(* With 32-bit integers, a closure of one integer fits beside its tag.
   flags: --default-type int32
   functions: install *)
val handler = ref (fn x : int => x)
fun install offset = handler := (fn x => x + offset)
fun fire 0 = 0
  | fire n = fire (n - 1) + !handler n
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + fire (n mod 4) before install n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
