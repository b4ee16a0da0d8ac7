(* MLton.Pointer. *)
structure MLtonPointer :> MLTON_POINTER =
struct
  type t = Primitive.word64

  val null : t = 0w0
  val sizeofPointer : word = 0w8

  fun add (p : t, bytes : word) = p + Convert.wrap bytes
  fun sub (p : t, bytes : word) = p - Convert.wrap bytes
  fun diff (p : t, q) : word = Convert.wrap (p - q)

  structure Order = Ordered (type t = t)
  val compare = Order.compare

  fun address (bytes : t) (p : t, i : int) = p + bytes * Convert.wrap i
  fun get bytes place : 'a = (_prim "load" : t * t -> 'a) (address bytes place, 0w0)

  fun set bytes (p, i, x : 'a) =
    (_prim "store" : t * t * 'a -> unit) (address bytes (p, i), 0w0, x)

  fun getInt8 place = get 0w1 place
  fun getInt16 place = get 0w2 place
  fun getInt32 place = get 0w4 place
  fun getInt64 place = get 0w8 place
  fun getWord8 place = get 0w1 place
  fun getWord16 place = get 0w2 place
  fun getWord32 place = get 0w4 place
  fun getWord64 place = get 0w8 place
  fun getReal32 place = get 0w4 place
  fun getReal64 place = get 0w8 place
  fun getPointer place = get 0w8 place

  fun setInt8 place = set 0w1 place
  fun setInt16 place = set 0w2 place
  fun setInt32 place = set 0w4 place
  fun setInt64 place = set 0w8 place
  fun setWord8 place = set 0w1 place
  fun setWord16 place = set 0w2 place
  fun setWord32 place = set 0w4 place
  fun setWord64 place = set 0w8 place
  fun setReal32 place = set 0w4 place
  fun setReal64 place = set 0w8 place
  fun setPointer place = set 0w8 place
end
