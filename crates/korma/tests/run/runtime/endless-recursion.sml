(* env: KORMA_MAX_STACK=16m
   status: 1 *)
fun down n = if n < 0 then 0 else down (n + 1) - down n
val () = TextIO.output (TextIO.stdOut, "still in the buffer\n")
val () = print (Int.toString (down 0))
