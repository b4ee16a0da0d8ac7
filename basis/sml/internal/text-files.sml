structure TextFiles =
  ByteFiles
    (structure PrimIO = TextPrimIO
     structure VectorSlice = CharVectorSlice
     structure ArraySlice = CharArraySlice)
