(* A store that the way out of a loop overwrites is still read by what the loop calls or loads. *)
val turns = 3 + length (CommandLine.arguments ())

val ticks : Word32.word ref = ref 0w0
fun tick w = ticks := !ticks * 0w3 + w
fun twice n = (tick 0w6; if n <= 0 then tick 0w5 else (twice (n - 1); twice (n - 1)))
val () = (twice turns; print (Word32.toString (!ticks) ^ "\n"))

fun show (0, cell) = print (Int.toString (!cell) ^ "\n")
  | show (depth, cell) = (show (depth - 1, cell); show (depth - 1, cell))
fun countDown (cell, n) =
  (cell := n; if n = 0 then cell := ~1 else (show (n - n div 2 * 2, cell); countDown (cell, n - 1)))

fun total (cell, other, seen, n, sum) =
  ( cell := n
  ; if n = 0 then (cell := ~1; sum) else (other := sum; total (cell, other, seen, n - 1, sum + !seen))
  )

val cells = Vector.tabulate (turns, fn _ => ref 0)
fun at i = Vector.sub (cells, i mod turns)
val () = Vector.appi (fn (i, cell) => countDown (cell, i + 1)) cells
val () = Vector.appi (fn (i, cell) => print (Int.toString (total (cell, at (i + 1), at i, 4 + i, 0)) ^ "\n")) cells
