(* Conversions between any two integer, word or character types. *)
structure Convert =
struct
  (* Keeps the value modulo the width of the result. *)
  val wrap = _prim "convert" : 'a -> 'b

  (* From one integer type to another, raising Overflow where the value does not fit. *)
  fun exact (from : ''a) : 'b =
    let val to : 'b = wrap from
    in if wrap to = from then to else raise Overflow
    end

  (* That of the default `int`, told by what becomes of the top bit of a 64-bit word. *)
  val intPrecision =
    if (_prim "convert" : Primitive.word64 -> int) 0wx8000000000000000 = 0 then SOME 32
    else if (_prim "convert" : Primitive.word64 -> int) 0wx8000000000000000 < 0 then SOME 64
    else NONE
end
