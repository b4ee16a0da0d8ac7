local
  structure Family = EqualitySequences (type elem = Primitive.int64)
in
  structure Int64Vector = Family.Vector
  structure Int64Array = Family.Array
  structure Int64VectorSlice = Family.VectorSlice
  structure Int64ArraySlice = Family.ArraySlice
end
