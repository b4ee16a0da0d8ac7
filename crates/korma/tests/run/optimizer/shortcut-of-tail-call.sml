(* flags: --disable shrink *)
(* A function whose only `true` lies in its shortcut still returns that from a tail call. *)
val n = 3 + length (CommandLine.arguments ())
fun repeat (0, _) = () | repeat (turns, f) = (f turns; repeat (turns - 1, f))
val () =
  repeat (n, fn i =>
    print (Bool.toString (List.tabulate (i, fn j => j) = List.tabulate (n, fn j => j mod n)) ^ "\n"))
val () = repeat (n, fn i => print (Bool.toString ([i, n] = [n, i]) ^ "\n"))
