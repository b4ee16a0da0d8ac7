local
  structure Family = EqualitySequences (type elem = Primitive.word64)
in
  structure Word64Vector = Family.Vector
  structure Word64Array = Family.Array
  structure Word64VectorSlice = Family.VectorSlice
  structure Word64ArraySlice = Family.ArraySlice
  structure LargeWordVector = Family.Vector
  structure LargeWordArray = Family.Array
  structure LargeWordVectorSlice = Family.VectorSlice
  structure LargeWordArraySlice = Family.ArraySlice
end
