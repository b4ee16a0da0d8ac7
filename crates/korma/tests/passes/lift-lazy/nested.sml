(* An expression goes out as far as it is free. What may raise or reads state stays. *)
fun show n = print (Int.toString n ^ "\n")

fun run (config : {low : int, high : int}, cell) =
  let
    fun outer a =
      let fun inner b = if #low config < #high config andalso a > 0 then (a, [a]) else (b + !cell, [])
      in #1 (inner 1) + 100 div #high config end
  in
    outer 1 + (cell := 7; outer 0)
  end

val () = show (run ({low = 1, high = 2}, ref 0))
