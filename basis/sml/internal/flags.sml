(* BIT_FLAGS, for the flags that `all` has. *)
functor Flags (val all : System.int32) =
struct
  datatype flags = Flags of Primitive.word64

  fun fromC (bits : System.int32) = Flags (Convert.wrap (Convert.wrap bits : Primitive.word32))
  fun toC (Flags bits) : System.int32 = Convert.wrap bits
  fun named name = fromC (System.constant name)
  fun toWord (Flags bits) = bits

  local
    type bits = Primitive.word64
    val andb = _prim "and" : bits * bits -> bits
    val orb = _prim "or" : bits * bits -> bits
    fun combine operation start = Flags o List.foldl (fn (Flags a, b) => operation (a, b)) start
  in
    val all = fromC all
    fun fromWord bits = Flags (andb (bits, toWord all))
    fun flags list = combine orb 0w0 list
    fun intersect list = combine andb (toWord all) list
    fun clear (Flags a, Flags b) = Flags (b - andb (a, b))
    fun allSet (Flags a, Flags b) = andb (a, b) = a
    fun anySet (Flags a, Flags b) = andb (a, b) <> 0w0
  end
end
