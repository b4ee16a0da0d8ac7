local
  structure Family = EqualitySequences (type elem = Primitive.word32)
in
  structure Word32Vector = Family.Vector
  structure Word32Array = Family.Array
  structure Word32VectorSlice = Family.VectorSlice
  structure Word32ArraySlice = Family.ArraySlice
end
