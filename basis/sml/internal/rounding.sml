(* The rounding modes of IEEEReal. *)
structure Rounding :
sig
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  (* As the runtime numbers them. *)
  val code : rounding_mode -> Primitive.int32
end =
struct
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  fun code mode : Primitive.int32 =
    case mode of TO_NEAREST => 0 | TO_NEGINF => 1 | TO_POSINF => 2 | TO_ZERO => 3
end
