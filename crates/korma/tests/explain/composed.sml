(* The library's higher-order functions cost nothing either.
   functions: round *)
val table = Vector.tabulate (10, fn i => i * i)
fun round k =
  let val shift = (fn x => x + k) o Int.abs
  in Vector.foldl (fn (x, total) => total + shift x) 0 table end
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
