local
  structure Bools = EqualitySequences (type elem = bool)
  structure Words = EqualitySequences (type elem = word)
  structure Word16s = EqualitySequences (type elem = Primitive.word16)
  structure Word32s = EqualitySequences (type elem = Primitive.word32)
  structure Word64s = EqualitySequences (type elem = Primitive.word64)
in
  structure BoolVector = Bools.Vector
  structure WordVector = Words.Vector
  structure Word16Vector = Word16s.Vector
  structure Word32Vector = Word32s.Vector
  structure Word64Vector = Word64s.Vector
  structure LargeWordVector = Word64s.Vector

  structure BoolArray = Bools.Array
  structure WordArray = Words.Array
  structure Word16Array = Word16s.Array
  structure Word32Array = Word32s.Array
  structure Word64Array = Word64s.Array
  structure LargeWordArray = Word64s.Array

  structure BoolVectorSlice = Bools.VectorSlice
  structure WordVectorSlice = Words.VectorSlice
  structure Word16VectorSlice = Word16s.VectorSlice
  structure Word32VectorSlice = Word32s.VectorSlice
  structure Word64VectorSlice = Word64s.VectorSlice
  structure LargeWordVectorSlice = Word64s.VectorSlice

  structure BoolArraySlice = Bools.ArraySlice
  structure WordArraySlice = Words.ArraySlice
  structure Word16ArraySlice = Word16s.ArraySlice
  structure Word32ArraySlice = Word32s.ArraySlice
  structure Word64ArraySlice = Word64s.ArraySlice
  structure LargeWordArraySlice = Word64s.ArraySlice
end
