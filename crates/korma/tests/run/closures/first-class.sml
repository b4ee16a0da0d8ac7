(* Function values of every kind, in every place that can hold one. *)
fun say s = print (s ^ "\n")
fun show n = say (Int.toString n)
fun showAll ns = say (String.concatWith " " (map Int.toString ns))
fun noisy n = (print ("<" ^ Int.toString n ^ ">"); n)

(* Constructors, selectors, primitives and partial applications. *)
datatype shape = Square of int | Circle of int
fun add3 a b c = a + b + c : int
val makers = [Square, Circle, Square o ~]
val () = showAll (map (fn make => case make 2 of Square n => n | Circle n => 10 * n) makers)
val () = showAll (map (fn f => f (7, 2)) [#1, #2, op +, op div, Int.max])
val partial = [add3 (noisy 1) (noisy 2), add3 0 0, add3 (noisy 3) 4]
val () = showAll (map (fn f => f 100) (partial @ map (add3 1) [10, 20]))
val () = app (say o String.concatWith "-") [["a", "b"], []]

(* Arrays, records, references and exceptions. *)
val table = Array.tabulate (3, fn i => fn n => n + i)
val () = Array.update (table, 1, fn n => Array.sub (table, 2) n * 2)
val () = showAll (Array.foldr (fn (f, ns) => f 5 :: ns) [] table)
fun counter start =
  let val n = ref start in {next = fn () => (n := !n + 1; !n), reset = fn () => n := start} end
val {next, reset} = counter 10
val () = showAll [next (), next (), (reset (); next ())]
exception Resume of int -> int
val () = show ((raise Resume (add3 1 2)) handle Resume k => k 3)

(* One apply function is needed before the values that its later closures use. *)
val hook = ref (fn n => n + 1)
fun fire n = !hook n
val first = fire 1
val offset = noisy 40
fun shifted n = n + offset
val () = hook := (fn n => shifted n + first)
val () = show (fire 0)

(* A polymorphic function between two calls of the same class of closures. *)
val log : (unit -> unit) list ref = ref []
fun flushing x = (case !log of [] => () | f :: fs => (log := fs; f ()); x)
val () = log := [fn () => show (flushing 1), fn () => say (flushing "two")]
val () = say (Bool.toString (flushing true))

(* Local functions with many free variables, recursive, shared and escaping. *)
fun crowd (a, b, c, d, e, f, g, h) =
  let
    val none = []
    fun even 0 = a + b + c + d | even n = odd (n - 1)
    and odd 0 = e + f + g + h | odd n = even (n - 1)
    and alone n = n + a
    fun both n = fn m => even n + odd m + length (true :: none) + length ("" :: none)
  in [even, odd, alone, both 1] end
val () = showAll (map (fn f => f 3) (crowd (1, 2, 3, 4, 50, 60, 70, 80)))

(* Datatypes that hold functions: at several types, recursive, and never built. *)
datatype 'a stream = Done | More of 'a * (unit -> 'a stream)
fun from n = More (n, fn () => from (n + 1))
fun smap f Done = Done | smap f (More (x, rest)) = More (f x, fn () => smap f (rest ()))
fun take (More (x, rest), n) = if n = 0 then [] else x :: take (rest (), n - 1)
  | take (Done, _) = []
val () = app say (take (smap Int.toString (smap (fn n => n * n) (from 1)), 3))
val () = showAll (map (fn f => f 1) (take (smap (add3 1) (from 5), 2)))
val () = show (length (take (Done : real stream, 4)))
datatype 'a self = Self of 'a self -> 'a
fun fix f = (fn s as Self g => g s) (Self (fn s as Self g => f (fn x => g s x)))
val () = show (fix (fn fact => fn 0 => 1 | n => n * fact (n - 1)) 10)
val () = show (case NONE of SOME f => f 1 | NONE => 0)
