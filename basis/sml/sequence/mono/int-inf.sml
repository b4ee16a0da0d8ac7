local
  structure Family = EqualitySequences (type elem = Primitive.intInf)
in
  structure IntInfVector = Family.Vector
  structure IntInfArray = Family.Array
  structure IntInfVectorSlice = Family.VectorSlice
  structure IntInfArraySlice = Family.ArraySlice
  structure LargeIntVector = Family.Vector
  structure LargeIntArray = Family.Array
  structure LargeIntVectorSlice = Family.VectorSlice
  structure LargeIntArraySlice = Family.ArraySlice
end
