local
  structure Family = EqualitySequences (type elem = Primitive.int16)
in
  structure Int16Vector = Family.Vector
  structure Int16Array = Family.Array
  structure Int16VectorSlice = Family.VectorSlice
  structure Int16ArraySlice = Family.ArraySlice
end
