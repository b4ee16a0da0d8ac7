(* The readers and writers of BinIO on file descriptors. *)
structure BinFiles =
  ByteFiles
    (structure PrimIO = BinPrimIO
     structure VectorSlice = Word8VectorSlice
     structure ArraySlice = Word8ArraySlice)
