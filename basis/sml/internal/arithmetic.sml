(* The operators that integers and words have in common. *)
functor Arithmetic (eqtype t) =
struct
  val op + = _prim "add" : t * t -> t
  val op - = _prim "subtract" : t * t -> t
  val op * = _prim "multiply" : t * t -> t
  val op div = _prim "div" : t * t -> t
  val op mod = _prim "mod" : t * t -> t
  val ~ = _prim "negate" : t -> t

  local structure Order = Ordered (type t = t) in open Order end
end
