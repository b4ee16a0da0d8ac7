(* A local function with many variables gets them in one record.
   flags: -O0 *)
fun round n =
  let val (a, b, c, d) = (n mod 2, n mod 3, n mod 5, n mod 7)
      val (e, f, g) = (n mod 11, n mod 13, n mod 17)
      fun walk 0 = a + b + c
        | walk k = d * walk (k - 1) + e * walk (k div 2) + f + g
  in walk 3 end
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
