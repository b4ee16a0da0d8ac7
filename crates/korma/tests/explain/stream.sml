(* The closure of a lazy stream holds the rest of the stream.
   data: 16 *)
datatype stream = Done | Cons of int * (unit -> stream)
fun cons (x, rest) = Cons (x, fn () => rest)
fun build (0, s) = s
  | build (n, s) = build (n - 1, cons (n, s))
fun from n = Cons (n, fn () => Done)
fun sum (Done, total) = total
  | sum (Cons (x, rest), total) = sum (rest (), total + x)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
val () = if sum (build (rounds, from 1), 0) < 0 then print "negative\n" else ()
