(* One function of the source, through a functor and at two types.
   functions: Ints.power iterate *)
functor Power (type t val one : t val times : t * t -> t) =
struct
  fun power x 0 = one
    | power x n = times (x, power x (n - 1))
end
structure Ints = Power (type t = int val one = 1 val times = Int.* )
structure Reals = Power (type t = real val one = 1.0 val times = Real.* )
fun iterate _ 0 x = x
  | iterate step n x = iterate step (n - 1) (step x)
fun round n =
  Ints.power 3 (n mod 9) + floor (Reals.power 1.5 (n mod 7))
  + (if iterate not (n mod 5) true then iterate (fn x => x + n) (n mod 3) 0 else 0)
val rounds = valOf (Int.fromString (hd (CommandLine.arguments ())))
fun repeat (0, total) = total
  | repeat (n, total) = repeat (n - 1, total + round n)
val () = if repeat (rounds, 0) < 0 then print "negative\n" else ()
