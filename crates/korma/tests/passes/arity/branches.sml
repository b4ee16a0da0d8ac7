(* Expansion goes through a match that cannot fail and a cheap test. A match that may fail, a
   recursive call and a comparison of strings all stop it. *)
fun show n = print (Int.toString n ^ "\n")
datatype exp = Num of int | Input | Sum of exp * exp

fun add a b : int = a + b
fun choose (SOME k, true) = (fn x => k * x)
  | choose (SOME k, false) = add k
  | choose (NONE, _) = (fn y => y)
fun clamp limit = if limit < 0 then abs else fn x => Int.min (x, limit)
val () = show (choose (SOME 2, true) 3 + choose (NONE, false) 4 + clamp 5 6 + clamp ~1 ~7)

fun partial (SOME k) = add k
val () = (ignore (partial NONE); show 0) handle Match => show 1

fun compile (Num n) = (fn _ => n)
  | compile Input = (fn input => input)
  | compile (Sum (a, b)) =
      let val f = compile a and g = compile b in fn input => f input + g input end
fun named name = if name = "double" then fn x => 2 * x else fn x => x
val () = show (compile (Sum (Num 1, Input)) 2 + named "double" 3)
