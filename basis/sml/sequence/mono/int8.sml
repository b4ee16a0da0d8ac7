local
  structure Family = EqualitySequences (type elem = Primitive.int8)
in
  structure Int8Vector = Family.Vector
  structure Int8Array = Family.Array
  structure Int8VectorSlice = Family.VectorSlice
  structure Int8ArraySlice = Family.ArraySlice
end
