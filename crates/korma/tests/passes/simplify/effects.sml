(* Operands run once and in order, though their functions are inlined and their results dropped. *)
local
  fun noisy n = (print (Int.toString n); print " "; print ""; n)
  fun flip f (a, b) = f (b, a)
  fun twice f x = f (f x)
  fun compose (f, g) x = f (g x)
  datatype shape = Circle of int | Square of int * int
in
  val difference = flip op - (noisy 1, noisy 2)
  val second = #2 (noisy 3, noisy 4, (noisy 5, 6))
  val staged = twice (noisy 7; fn x => noisy (x + 1)) (noisy 8)
  val side = case Square (noisy 11, noisy 12) of Circle r => r | Square (_, s) => s
  val failed = (case Circle (noisy 13) of Square (s, _) => s) handle Match => 0
  val dropped = (let val unused = 1 div (side - 12) val pure = (side, side) in 1 end) handle Div => 0
  val read = let val r = ref 1 val old = !r in r := 2; old end
  fun branch c = (if c then compose (noisy, abs) else twice noisy) side
end
val () = print (Int.toString (difference + second + staged + failed + dropped + read + branch true))
