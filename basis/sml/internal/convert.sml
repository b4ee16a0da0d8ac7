(* Conversions between any two integer, word or character types. *)
structure Convert :
sig
  (* Keeps the value modulo the width of the result. *)
  val wrap : 'a -> 'b
  (* From one integer type to another, raising Overflow where the value does not fit. *)
  val exact : ''a -> 'b
  (* Whether the default `int` has at least `bits` bits, told by what becomes of a power of two. *)
  val intHolds : int -> bool
end =
struct
  val wrap = _prim "convert" : 'a -> 'b

  fun exact (from : ''a) : 'b =
    let val to : 'b = wrap from
    in if wrap to = from then to else raise Overflow
    end

  fun intHolds (bits : int) =
    let val power = _prim "convert" : Primitive.word64 -> int
    in
      if bits <= 32 then true
      else if bits <= 64 then power 0wx100000000 > 0
      else power 0wx8000000000000000 > 0
    end
end
