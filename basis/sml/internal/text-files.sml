(* The readers and writers of TextIO on file descriptors. *)
structure TextFiles =
  ByteFiles
    (structure PrimIO = TextPrimIO
     structure VectorSlice = CharVectorSlice
     structure ArraySlice = CharArraySlice)
