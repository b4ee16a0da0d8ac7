(* A function that ignores part of an argument stays curried, so that its closure is safe for space.
   functions: shift *)
fun shift (offset, _ : string list) = fn x =>
  if x < 2 then x + offset else shift (offset, []) (x div 2) + shift (offset, []) (x div 3)
val step = ref (fn x : int => x)
val words = CommandLine.arguments ()
fun use 0 = 0
  | use n = use (n - 1) + !step n
fun round n = use (n mod 4) before step := shift (n + 1, words)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
