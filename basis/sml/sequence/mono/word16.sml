local
  structure Family = EqualitySequences (type elem = Primitive.word16)
in
  structure Word16Vector = Family.Vector
  structure Word16Array = Family.Array
  structure Word16VectorSlice = Family.VectorSlice
  structure Word16ArraySlice = Family.ArraySlice
end
