(* Streams on a pipe that is set not to block: short writes go on, and reads wait. *)
val {infd, outfd} = Posix.IO.pipe ()
val () = app (fn fd => Posix.IO.setfl (fd, Posix.IO.O.nonblock)) [infd, outfd]
val text = CharVector.tabulate (1000000, fn i => chr (i mod 251))
val input = MLton.TextIO.newIn (infd, "pipe")
val () = print (if isSome (TextIO.canInput (input, 1)) then "ready\n" else "not ready\n")

val () =
  case Posix.Process.fork () of
    NONE => (TextIO.output (MLton.TextIO.newOut (outfd, "pipe"), text); OS.Process.exit OS.Process.success)
  | SOME _ => (Posix.IO.close outfd; print (Bool.toString (TextIO.inputAll input = text) ^ "\n"))
