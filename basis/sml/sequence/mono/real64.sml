local
  structure Family = MonoSequences (type elem = Primitive.real64)
in
  structure Real64Vector = Family.Vector
  structure Real64Array = Family.Array
  structure Real64VectorSlice = Family.VectorSlice
  structure Real64ArraySlice = Family.ArraySlice
  structure RealVector = Family.Vector
  structure RealArray = Family.Array
  structure RealVectorSlice = Family.VectorSlice
  structure RealArraySlice = Family.ArraySlice
  structure LargeRealVector = Family.Vector
  structure LargeRealArray = Family.Array
  structure LargeRealVectorSlice = Family.VectorSlice
  structure LargeRealArraySlice = Family.ArraySlice
end
