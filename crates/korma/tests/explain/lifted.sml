(* A local function takes its variables as parameters.
   functions: tree *)
fun tree (left, right, depth) =
  let fun weigh 0 = 1
        | weigh d = left * weigh (d - 1) + right * weigh (d div 2)
  in weigh depth end
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + tree (n mod 3, n mod 5, n mod 4))
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
