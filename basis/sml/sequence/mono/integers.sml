local
  structure Ints = EqualitySequences (type elem = int)
  structure Int8s = EqualitySequences (type elem = Primitive.int8)
  structure Int16s = EqualitySequences (type elem = Primitive.int16)
  structure Int32s = EqualitySequences (type elem = Primitive.int32)
  structure Int64s = EqualitySequences (type elem = Primitive.int64)
  structure IntInfs = EqualitySequences (type elem = Primitive.intInf)
in
  structure IntVector = Ints.Vector
  structure Int8Vector = Int8s.Vector
  structure Int16Vector = Int16s.Vector
  structure Int32Vector = Int32s.Vector
  structure Int64Vector = Int64s.Vector
  structure IntInfVector = IntInfs.Vector
  structure LargeIntVector = IntInfs.Vector

  structure IntArray = Ints.Array
  structure Int8Array = Int8s.Array
  structure Int16Array = Int16s.Array
  structure Int32Array = Int32s.Array
  structure Int64Array = Int64s.Array
  structure IntInfArray = IntInfs.Array
  structure LargeIntArray = IntInfs.Array

  structure IntVectorSlice = Ints.VectorSlice
  structure Int8VectorSlice = Int8s.VectorSlice
  structure Int16VectorSlice = Int16s.VectorSlice
  structure Int32VectorSlice = Int32s.VectorSlice
  structure Int64VectorSlice = Int64s.VectorSlice
  structure IntInfVectorSlice = IntInfs.VectorSlice
  structure LargeIntVectorSlice = IntInfs.VectorSlice

  structure IntArraySlice = Ints.ArraySlice
  structure Int8ArraySlice = Int8s.ArraySlice
  structure Int16ArraySlice = Int16s.ArraySlice
  structure Int32ArraySlice = Int32s.ArraySlice
  structure Int64ArraySlice = Int64s.ArraySlice
  structure IntInfArraySlice = IntInfs.ArraySlice
  structure LargeIntArraySlice = IntInfs.ArraySlice
end
