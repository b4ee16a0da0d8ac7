(* env: KORMA_MAX_HEAP=20m
   status: 1 *)
val () = TextIO.output (TextIO.stdOut, "still in the buffer\n")
val () = Array.app print (Array.array (1000000000, "never"))
