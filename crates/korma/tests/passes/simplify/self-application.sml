(* Inlining ends, though a function is applied to itself and `twice` doubles at each step. *)
local
  datatype self = Self of self -> int
  fun run (Self f) = f (Self f)
  fun twice (f : int -> int) x = f (f x)
  fun inc x = x + 1
  val many = twice (twice (twice (twice inc)))
in
  fun loops () = run (Self run)
  val sixteen = many 0
end
val () = print (Int.toString sixteen ^ "\n")
