(* The monomorphic arrays and vectors of Unsafe. *)
signature UNSAFE_MONO_VECTOR =
sig
  type vector
  type elem

  val sub : vector * int -> elem
end

signature UNSAFE_MONO_ARRAY =
sig
  type array
  type elem

  val create : int -> array
  val sub : array * int -> elem
  val update : array * int * elem -> unit
end

functor UnsafeVector (type vector type elem) : UNSAFE_MONO_VECTOR =
struct
  type vector = vector
  type elem = elem

  val sub = _prim "index" : vector * int -> elem
end

functor UnsafeArray (type array type elem) : UNSAFE_MONO_ARRAY =
struct
  type array = array
  type elem = elem

  fun create n = (Bounds.checkLength n; (_prim "allocate" : int -> array) n)
  val sub = _prim "index" : array * int -> elem
  val update = _prim "update" : array * int * elem -> unit
end
