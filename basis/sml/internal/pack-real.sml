(* PACK_REAL, for a real and the word of its width. *)
functor PackReal (type real type word structure Pack : PACK_WORD) : PACK_REAL =
struct
  type real = real

  val bytesPerElem = Pack.bytesPerElem
  val isBigEndian = Pack.isBigEndian

  fun fromBits bits = (_prim "reinterpret" : word -> real) (Convert.wrap bits)
  fun subVec place = fromBits (Pack.subVec place)
  fun subArr place = fromBits (Pack.subArr place)
  fun fromBytes bytes = subVec (bytes, 0)

  fun update (bytes, i, x) =
    Pack.update (bytes, i, Convert.wrap ((_prim "reinterpret" : real -> word) x))

  fun toBytes x =
    let val bytes = Word8Array.array (bytesPerElem, 0w0)
    in update (bytes, 0, x); Word8Array.vector bytes
    end
end
