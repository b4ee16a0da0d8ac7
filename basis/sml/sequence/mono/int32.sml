local
  structure Family = EqualitySequences (type elem = Primitive.int32)
in
  structure Int32Vector = Family.Vector
  structure Int32Array = Family.Array
  structure Int32VectorSlice = Family.VectorSlice
  structure Int32ArraySlice = Family.ArraySlice
end
