(* Array2 for one type of element, whose `vector` is abstract but is an `elem Vector.vector`. *)
functor MonoArray2 (Vector : MONO_VECTOR) :>
  MONO_ARRAY2 where type elem = Vector.elem where type vector = Vector.vector =
struct
  open Matrix

  type elem = Vector.elem
  type vector = Vector.vector
  type array = elem array
  type region = elem region

  val seal = _prim "reinterpret" : elem Default.vector -> vector
  val row = fn place => seal (row place)
  val column = fn place => seal (column place)
end
