(* Actions run newest first, whatever they raise, and then the buffers are flushed.
   status: 1 *)
val () = OS.Process.atExit (fn () => TextIO.output (TextIO.stdOut, "first registered\n"))
val () = OS.Process.atExit (fn () => (print "second registered\n"; raise Fail "ignored"))
val () = TextIO.output (TextIO.stdOut, "buffered\n")
val () = OS.Process.exit OS.Process.failure
val () = print "not reached\n"
