(* The comparisons of an integer, word or character type. *)
functor Ordered (eqtype t) =
struct
  val op < = _prim "less" : t * t -> bool
  val op <= = _prim "less_equal" : t * t -> bool
  val op > = _prim "greater" : t * t -> bool
  val op >= = _prim "greater_equal" : t * t -> bool

  fun compare (a, b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun min (a, b) = if a < b then a else b
  fun max (a, b) = if a < b then b else a
end
