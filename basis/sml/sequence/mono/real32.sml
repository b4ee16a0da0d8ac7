local
  structure Family = MonoSequences (type elem = Primitive.real32)
in
  structure Real32Vector = Family.Vector
  structure Real32Array = Family.Array
  structure Real32VectorSlice = Family.VectorSlice
  structure Real32ArraySlice = Family.ArraySlice
end
