(* Young objects survive in large arrays whose stretches the write barrier has stopped logging: when
   they are filled in order or backwards, two at a time, at random, and in elements of several words.
   stress: 300k *)
val n = 60000 + length (CommandLine.arguments ())
fun box i = if i < 0 then [] else [i, 1]
fun total a = (MLton.GC.collect (); Array.foldl (fn (b, sum) => foldl op + sum b) 0 a)
fun for (i, stop, step, f) = if i = stop then () else (f i; for (i + step, stop, step, f))
fun show name sum = print (name ^ " " ^ Int.toString (sum - n * (n + 1) div 2) ^ "\n")

val a = Array.tabulate (n, box)
val b = Array.array (n, [] : int list)
val () = show "in order" (total a)
val () = for (n - 1, ~1, ~1, fn i => Array.update (b, i, box (i + 1)))
val () = show "backwards" (total b)
val () = for (0, n, 1, fn i => (Array.update (a, i, box (i + 2)); Array.update (b, i, box (i + 3))))
val () = (show "first of two" (total a); show "second of two" (total b))

(* Half of the elements are young, and change places with no collection between. *)
fun swap (i, j) =
  let val t = Array.sub (a, i) in Array.update (a, i, Array.sub (a, j)); Array.update (a, j, t) end
val () = for (0, n div 2, 1, fn i => Array.update (a, i, box (i + 4)))
val () = for (0, 5 * n, 1, fn k => swap (k mod n, k * 7919 mod (n - 1)))
val () = show "shuffled" (total a)

val wide = Array.tabulate (n, fn i => (i, box i, box 0))
val () = MLton.GC.collect ()
val () = show "wide" (Array.foldl (fn ((_, x, y), sum) => foldl op + sum (x @ y)) 0 wide)
