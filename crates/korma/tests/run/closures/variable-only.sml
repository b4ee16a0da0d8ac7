(* Functional parameters that recursion hands on unchanged, and some that only seem so. *)
fun show n = print (Int.toString n ^ "\n")
fun noisy n = (print ("<" ^ Int.toString n ^ ">"); n)
fun inc n = n + 1
fun dbl n = n * 2

fun alternate (f, g, 0, x) = x
  | alternate (f, g, n, x) = alternate (g, f, n - 1, f x)
val () = show (alternate (inc, dbl, 5, 1))
val () = show (alternate (inc, inc, 5, 1))

fun resets f 0 = f 0
  | resets f n = f n + resets dbl (n - 1)
val () = show (resets inc 3)

fun ping (f, g, 0) = f 0
  | ping (f, g, n) = f (pong (n - 1, g, f))
and pong (0, g, _) = g 1
  | pong (n, g, f) = g (ping (f, g o f, n - 1))
val () = show (ping (inc, dbl, 5) + pong (4, inc, dbl))

(* The parameter is last, alone, unused or stored. *)
fun sum low high f = if low > high then 0 else f low + sum (low + 1) high f
fun atOne f = (print "called "; f 1)
fun ignoring (_ : int -> int) n = n
fun repeated f 0 = [] | repeated f n = f :: repeated f (n - 1)
val () = show (sum (noisy 1) (noisy 4) dbl + atOne inc + ignoring dbl 5)
val () = show (foldl (fn (f, n) => f n) 1 (repeated dbl 4 @ repeated inc 2))

(* The operand is local, polymorphic, partly applied, or the caller itself. *)
fun scaled k xs = map (fn x => k * x) xs
fun id x = x
fun twice f x = f (f x)
fun pairs xs = map (fn x => (x, id x)) (map id xs)
datatype tree = Node of int * tree list
fun total (Node (n, kids), acc) = foldl total (n + acc) kids
val () = app (app show) (map (map inc) [scaled 3 [1, 2], map #2 (pairs [7])])
val () = show (length (pairs ["a", "b"]))
val () = show (twice twice dbl 1 + twice (twice inc) 0)
val () = show (total (Node (1, [Node (2, [Node (3, [])]), Node (4, [])]), 0))

(* The tuple is not written out, or is also used whole. *)
fun applyAll (f, []) = 0
  | applyAll (args as (f, x :: xs)) = f x + #1 args 0 + applyAll (f, xs)
val packed = (dbl, [1, 2, 3])
val () = show (applyAll packed + applyAll (inc, [1, 2, 3]))

(* A local exception belongs to the call, whichever clone runs it. *)
fun search p xs =
  let exception Found of int
  in (app (fn x => if p x then raise Found x else ()) xs; ~1) handle Found x => x end
val () = show (search (fn x => search (fn y => y > x) [1, 2, 3] < 0) [1, 2, 3, 4])
