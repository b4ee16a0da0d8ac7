(* Closures that meet in a reference are allocated, and their call is a choice. *)
val handler = ref (fn x : int => x)
fun install (factor, offset) = handler := (fn x => factor * x + offset)
fun fire 0 = 0
  | fire n = fire (n - 1) + !handler n
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + fire (n mod 4) before install (n mod 7, n))
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
