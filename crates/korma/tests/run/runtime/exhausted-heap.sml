(* env: KORMA_MAX_HEAP=20m
   status: 1 *)
fun grow (n, numbers) = if n > 100000000 then numbers else grow (n + 1, n :: numbers)
val () = TextIO.output (TextIO.stdOut, "still in the buffer\n")
val () = app (print o Int.toString) (grow (0, []))
