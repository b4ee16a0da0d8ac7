(* A closure, a frame or a flattened value keeps nothing alive that the source does not.
   stress: 64k *)
val n = 300000 + length (CommandLine.arguments ())
fun array () : int array = Array.tabulate (n, fn i => i)
fun list () : int list = List.tabulate (n, fn i => i)
fun sum (xs : int list) : int = foldl op+ 0 xs

val kept = ref false
fun probe () : unit =
  (MLton.GC.collect (); if MLton.GC.Statistics.lastBytesLive () > 1000000 then kept := true else ())
fun check (name : string) (f : unit -> int) : unit =
  let val result = (kept := false; f ())
  in print (name ^ " " ^ Int.toString result ^ (if !kept then " keeps it\n" else "\n")) end

(* What goes through a list is opaque to the compiler, and is an object. *)
fun hidden (x : 'a) : 'a = List.nth (List.tabulate (2, fn _ => x), n mod 2)

val () = check "control" (fn () => let val a = array () in probe (); Array.sub (a, n div 2) end)

val () = check "frame" (fn () => let val total = sum (list ()) in probe (); total end)

val () = check "length" (fn () =>
  let val size = Array.length (hidden (array ())) in probe (); size end)

val () = check "length in a branch" (fn () =>
  let val size = Vector.length (hidden (Array.vector (array ())))
  in probe (); if n > 5 then size else 0 end)

val () = check "length after a copy" (fn () =>
  let val a = array () val first = Array.sub (a, n div 3) val size = Array.length a
  in probe (); first + size end)

type wide = {big : int list, a : int, b : int, c : int, d : int, e : int}
fun wide () : wide = hidden {big = list (), a = n, b = n + 1, c = n + 2, d = n + 3, e = n + 4}
val () = check "all fields" (fn () => case wide () of {big, a, b, c, d, e} => sum big + a + b + c + d + e)

val () = check "field" (fn () => let val a = #a (wide ()) in probe (); a end)

val () = check "pattern" (fn () =>
  case wide () of {b, c, ...} => (probe (); if n > 5 then b else c))

val () = check "head" (fn () => case hidden (list ()) of x :: y :: _ => (probe (); x + y) | _ => 0)

val () = check "closure of a field" (fn () =>
  let val f = hidden (let val a = #a (wide ()) in fn x => x + a end) in probe (); f 1 end)

val () = check "closure of a length" (fn () =>
  let val f = hidden (let val size = Array.length (hidden (array ())) in fn x => x + size end)
  in probe (); f 1 end)

fun staged (r : wide) : int -> int = let val a = #a r in fn x => x + a end
fun measured (a : int array) : int -> int = let val size = Array.length a in fn x => x + size end
(* These are recursive, so that they are not inlined. *)
fun ignoring (_ : int list) : int -> int = fn x => if x > 9 then ignoring [] (x - 1) + 1 else x + n
fun selecting ({a, ...} : wide) : int -> int =
  fn x => if x > 9 then selecting (wide ()) (x - 1) + 1 else x + a
fun unpacking (_ : int list, k : int) : int -> int =
  fn x => if x > 9 then unpacking ([], k) (x - 1) + 1 else x + k
fun add (a : int) (x : int) : int = if x > 9 then add a (x - 1) + 1 else x + a
fun handing ({a, ...} : wide) : int -> int = add a
fun partial (name : string) (make : unit -> int -> int) : unit =
  check name (fn () => let val f = hidden (make ()) in probe (); f 1 + f 2 end)
val () = partial "staged" (fn () => staged (wide ()))
val () = partial "measured" (fn () => measured (hidden (array ())))
val () = partial "ignoring" (fn () => ignoring (list ()))
val () = partial "selecting" (fn () => selecting (wide ()))
val () = partial "unpacking" (fn () => unpacking (hidden (list (), n)))
val () = partial "handing" (fn () => handing (wide ()))
fun calling (f : int -> int -> int, {a, ...} : wide) : int -> int =
  fn x => if x > 9 then calling (f, wide ()) (x - 1) + 1 else f x a
fun folding (f : int -> int -> int) : wide -> int -> int =
  fn {a, ...} => fn x => if x > 9 then folding f (wide ()) (x - 1) + 1 else f x a
val () = partial "calling" (fn () => calling (add, wide ()))
val () = partial "folding" (fn () => folding add (wide ()))
val () = check "complete calls" (fn () =>
  staged (wide ()) 1 + measured (array ()) 2 + ignoring (list ()) 3
  + selecting (wide ()) 4 + unpacking (list (), n) 5 + handing (wide ()) 6)

val () = check "inner closure" (fn () =>
  let
    val (xs, k) = (list (), hidden 7)
    fun outer () = let val total = sum xs fun inner x = x + total + k in inner end
    val f = hidden outer ()
  in probe (); f 1 end)

val () = check "sibling closure" (fn () =>
  let
    val (xs, k) = (list (), hidden 7)
    fun small 0 = k | small i = small (i - 1) + 1
    fun large i = sum xs + small i
    val (total, f) = (hidden large 3, hidden small)
  in probe (); total + f 2 end)

val () = check "operand" (fn () =>
  let fun consume (i, []) = i
        | consume (i, _ :: rest) = (if i = n - 10 then probe () else (); consume (i + 1, rest))
  in consume (0, list ()) + hidden consume (1, list ()) end)

val () = check "recursion" (fn () =>
  let fun deep (0, _) = (probe (); 0)
        | deep (i, xs) = hd xs + deep (i - 1, if i mod 2 = 0 then [i] else list ())
  in deep (5, list ()) end)

val () = check "handler" (fn () =>
  let val xs = list () val first = hd (tl xs)
  in (sum xs + (probe (); n div (first - 1))) handle Div => first end)

exception Carries of int list * int
val () = check "packet" (fn () =>
  (hidden (fn () => raise Carries (list (), n)) ()) handle Carries (xs, k) => hd xs + (probe (); k))

datatype shape = Large of int list * int | Small of int
val () = check "flattened sum" (fn () =>
  let
    fun step (0, Small k) = (probe (); k)
      | step (i, Small k) = step (i - 1, Large (list (), k + 1))
      | step (i, Large (xs, k)) = step (i, Small (k + hd xs))
  in step (hidden 3, Small 0) end)

val () = check "flattened result" (fn () =>
  let fun split 0 = SOME (list (), n) | split i = Option.map (fn (xs, k) => (tl xs, k + 1)) (split (i - 1))
  in case split (hidden 3) of SOME (xs, k) => hd xs + (probe (); k) | NONE => 0 end)

val () = check "overwritten" (fn () =>
  let val cell = hidden (ref (list ())) val total = sum (!cell)
  in cell := [1]; probe (); total + sum (!cell) end)

val () = check "local reference" (fn () =>
  let val cell = ref (list ()) val total = sum (!cell) in probe (); total end)

datatype stream = Cons of int * (unit -> stream) * stream option ref
val () = check "stream" (fn () =>
  let
    fun from i = Cons (i, fn () => from (i + 1), ref NONE)
    fun rest (Cons (_, _, ref (SOME s))) = s
      | rest (Cons (_, next, memo)) = let val s = next () in memo := SOME s; s end
    fun walk (s as Cons (i, _, _)) = if i = n then (probe (); i) else walk (rest s)
  in walk (from 0) end)
