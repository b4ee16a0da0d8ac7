(* Constructors are named after the function, constructor, selector, field or place that they stand
   for. Equal partial applications share one. *)
datatype shape = Square of int

fun add a b = a + b
fun counter start = let val n = ref start in {next = fn () => (n := !n + 1; !n)} end
fun scaler k = fn [] => 0 | x :: _ => k * x
fun all (fs, x) = case fs of [] => [] | f :: fs => f x :: all (fs, x)
fun show [] = print "\n"
  | show (n :: ns) = (print (Int.toString n ^ " "); show ns)

val {next} = counter 7
val () = show (all ([add 1, add (next ()), ~, fn n => n * n], 3))
val () = show (all ([#1, #2, Int.max], (4, 5)))
val () = show (all ([scaler 2, length], [6]))
val () = case all ([Square], 8) of [Square n] => show [n] | _ => ()
