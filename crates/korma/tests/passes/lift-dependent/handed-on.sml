(* The companion of a parameter follows it through tuples, clauses, other functions and inner
   functions. Functions that need different types of variables share all of them instead. *)
fun show n = print (Int.toString n ^ "\n")

fun sum (_, []) = 0
  | sum (f, x :: xs) = f x + sum (f, xs)
fun sumTwice f xs = let fun once ys = sum (f, ys) in once xs + once xs end

fun run (v, w) =
  let
    fun addV x = x + v
    fun timesW y = y * w
  in
    sumTwice addV [1, 2] + sum (timesW, [3]) + addV 0
  end

fun mixed (v, s) =
  let
    fun plus x = x + v
    fun longer y = y + size s
    fun atFive k = k 5
  in
    atFive plus + atFive longer
  end

val () = app show [run (1, 100), mixed (1, "ab")]
