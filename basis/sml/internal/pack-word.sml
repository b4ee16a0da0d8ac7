(* PACK_WORD, for a word of 8, 16, 32 or 64 bits. *)
functor PackWord (structure Word : WORD val isBigEndian : bool) : PACK_WORD =
struct
  val bytesPerElem = Word.wordSize div 8
  val isBigEndian = isBigEndian

  (* From the machine's order to that of this structure, and back. *)
  structure Bits = Bits (Word)
  fun reorder w = if isBigEndian then Bits.bswap w else w

  fun offset (i, length) = (Bounds.checkIndex (i, length div bytesPerElem); i * bytesPerElem)

  fun load length (bytes : 'bytes, i) =
    reorder ((_prim "load" : 'bytes * int -> Word.word) (bytes, offset (i, length bytes)))

  fun fromVector place = load Word8Vector.length place
  fun fromArray place = load Word8Array.length place

  fun subVec place = Word.toLarge (fromVector place)
  fun subVecX place = Word.toLargeX (fromVector place)
  fun subArr place = Word.toLarge (fromArray place)
  fun subArrX place = Word.toLargeX (fromArray place)

  fun update (bytes, i, w) =
    (_prim "store" : Word8Array.array * int * Word.word -> unit)
      (bytes, offset (i, Word8Array.length bytes), reorder (Word.fromLarge w))
end
