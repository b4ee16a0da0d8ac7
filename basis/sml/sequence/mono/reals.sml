local
  structure Real32s = MonoSequences (type elem = Primitive.real32)
  structure Real64s = MonoSequences (type elem = Primitive.real64)
in
  structure Real32Vector = Real32s.Vector
  structure Real64Vector = Real64s.Vector
  structure RealVector = Real64s.Vector
  structure LargeRealVector = Real64s.Vector

  structure Real32Array = Real32s.Array
  structure Real64Array = Real64s.Array
  structure RealArray = Real64s.Array
  structure LargeRealArray = Real64s.Array

  structure Real32VectorSlice = Real32s.VectorSlice
  structure Real64VectorSlice = Real64s.VectorSlice
  structure RealVectorSlice = Real64s.VectorSlice
  structure LargeRealVectorSlice = Real64s.VectorSlice

  structure Real32ArraySlice = Real32s.ArraySlice
  structure Real64ArraySlice = Real64s.ArraySlice
  structure RealArraySlice = Real64s.ArraySlice
  structure LargeRealArraySlice = Real64s.ArraySlice
end
