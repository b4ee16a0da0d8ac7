local
  structure Family = EqualitySequences (type elem = int)
in
  structure IntVector = Family.Vector
  structure IntArray = Family.Array
  structure IntVectorSlice = Family.VectorSlice
  structure IntArraySlice = Family.ArraySlice
end
