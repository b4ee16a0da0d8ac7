(* PACK_WORD, for a word of 8, 16, 32 or 64 bits. *)
functor PackWord (structure Word : WORD val isBigEndian : bool) : PACK_WORD =
struct
  val bytesPerElem = Word.wordSize div 8
  val isBigEndian = isBigEndian

  (* From the machine's order to that of this structure, and back. *)
  fun reorder w =
    let
      fun swap (mask, shift) w =
        Word64.orb (Word64.<< (Word64.andb (w, mask), shift), Word64.andb (Word64.>> (w, shift), mask))
      val reverse = swap (0wxFFFFFFFF, 0w32) o swap (0wxFFFF0000FFFF, 0w16) o swap (0wxFF00FF00FF00FF, 0w8)
    in
      if isBigEndian then
        Word.fromLarge (Word64.>> (reverse (Word.toLarge w), Convert.wrap (64 - Word.wordSize)))
      else
        w
    end

  fun offset (i, length) = (Bounds.checkIndex (i, length div bytesPerElem); i * bytesPerElem)

  fun fromVector (bytes, i) =
    reorder ((_prim "load" : Word8Vector.vector * int -> Word.word) (bytes, offset (i, Word8Vector.length bytes)))

  fun fromArray (bytes, i) =
    reorder ((_prim "load" : Word8Array.array * int -> Word.word) (bytes, offset (i, Word8Array.length bytes)))

  fun subVec place = Word.toLarge (fromVector place)
  fun subVecX place = Word.toLargeX (fromVector place)
  fun subArr place = Word.toLarge (fromArray place)
  fun subArrX place = Word.toLargeX (fromArray place)

  fun update (bytes, i, w) =
    (_prim "store" : Word8Array.array * int * Word.word -> unit)
      (bytes, offset (i, Word8Array.length bytes), reorder (Word.fromLarge w))
end
