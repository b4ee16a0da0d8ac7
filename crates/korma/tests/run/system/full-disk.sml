(* Output that cannot be written at the end is reported, and the program fails.
   status: 1 *)
val () = TextIO.output (TextIO.openOut "/dev/full", "lost")
val () = TextIO.output (TextIO.stdOut, "kept\n")
