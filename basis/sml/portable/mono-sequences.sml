structure BoolVector = PortableVector (BoolVector)
structure BoolArray = PortableArray (BoolArray)
structure BoolVectorSlice =
  PortableVectorSlice (structure V = BoolVector structure Slice = BoolVectorSlice)
structure BoolArraySlice = PortableArraySlice (BoolArraySlice)

structure CharVector = PortableVector (CharVector)
structure CharArray = PortableArray (CharArray)
structure CharVectorSlice =
  PortableVectorSlice (structure V = CharVector structure Slice = CharVectorSlice)
structure CharArraySlice = PortableArraySlice (CharArraySlice)

structure IntVector = PortableVector (IntVector)
structure IntArray = PortableArray (IntArray)
structure IntVectorSlice =
  PortableVectorSlice (structure V = IntVector structure Slice = IntVectorSlice)
structure IntArraySlice = PortableArraySlice (IntArraySlice)

structure Int8Vector = PortableVector (Int8Vector)
structure Int8Array = PortableArray (Int8Array)
structure Int8VectorSlice =
  PortableVectorSlice (structure V = Int8Vector structure Slice = Int8VectorSlice)
structure Int8ArraySlice = PortableArraySlice (Int8ArraySlice)

structure Int16Vector = PortableVector (Int16Vector)
structure Int16Array = PortableArray (Int16Array)
structure Int16VectorSlice =
  PortableVectorSlice (structure V = Int16Vector structure Slice = Int16VectorSlice)
structure Int16ArraySlice = PortableArraySlice (Int16ArraySlice)

structure Int32Vector = PortableVector (Int32Vector)
structure Int32Array = PortableArray (Int32Array)
structure Int32VectorSlice =
  PortableVectorSlice (structure V = Int32Vector structure Slice = Int32VectorSlice)
structure Int32ArraySlice = PortableArraySlice (Int32ArraySlice)

structure Int64Vector = PortableVector (Int64Vector)
structure Int64Array = PortableArray (Int64Array)
structure Int64VectorSlice =
  PortableVectorSlice (structure V = Int64Vector structure Slice = Int64VectorSlice)
structure Int64ArraySlice = PortableArraySlice (Int64ArraySlice)

structure LargeIntVector = PortableVector (LargeIntVector)
structure LargeIntArray = PortableArray (LargeIntArray)
structure LargeIntVectorSlice =
  PortableVectorSlice (structure V = LargeIntVector structure Slice = LargeIntVectorSlice)
structure LargeIntArraySlice = PortableArraySlice (LargeIntArraySlice)

structure WordVector = PortableVector (WordVector)
structure WordArray = PortableArray (WordArray)
structure WordVectorSlice =
  PortableVectorSlice (structure V = WordVector structure Slice = WordVectorSlice)
structure WordArraySlice = PortableArraySlice (WordArraySlice)

structure Word8Vector = PortableVector (Word8Vector)
structure Word8Array = PortableArray (Word8Array)
structure Word8VectorSlice =
  PortableVectorSlice (structure V = Word8Vector structure Slice = Word8VectorSlice)
structure Word8ArraySlice = PortableArraySlice (Word8ArraySlice)

structure Word16Vector = PortableVector (Word16Vector)
structure Word16Array = PortableArray (Word16Array)
structure Word16VectorSlice =
  PortableVectorSlice (structure V = Word16Vector structure Slice = Word16VectorSlice)
structure Word16ArraySlice = PortableArraySlice (Word16ArraySlice)

structure Word32Vector = PortableVector (Word32Vector)
structure Word32Array = PortableArray (Word32Array)
structure Word32VectorSlice =
  PortableVectorSlice (structure V = Word32Vector structure Slice = Word32VectorSlice)
structure Word32ArraySlice = PortableArraySlice (Word32ArraySlice)

structure Word64Vector = PortableVector (Word64Vector)
structure Word64Array = PortableArray (Word64Array)
structure Word64VectorSlice =
  PortableVectorSlice (structure V = Word64Vector structure Slice = Word64VectorSlice)
structure Word64ArraySlice = PortableArraySlice (Word64ArraySlice)

structure LargeWordVector = PortableVector (LargeWordVector)
structure LargeWordArray = PortableArray (LargeWordArray)
structure LargeWordVectorSlice =
  PortableVectorSlice (structure V = LargeWordVector structure Slice = LargeWordVectorSlice)
structure LargeWordArraySlice = PortableArraySlice (LargeWordArraySlice)

structure RealVector = PortableVector (RealVector)
structure RealArray = PortableArray (RealArray)
structure RealVectorSlice =
  PortableVectorSlice (structure V = RealVector structure Slice = RealVectorSlice)
structure RealArraySlice = PortableArraySlice (RealArraySlice)

structure Real32Vector = PortableVector (Real32Vector)
structure Real32Array = PortableArray (Real32Array)
structure Real32VectorSlice =
  PortableVectorSlice (structure V = Real32Vector structure Slice = Real32VectorSlice)
structure Real32ArraySlice = PortableArraySlice (Real32ArraySlice)

structure Real64Vector = PortableVector (Real64Vector)
structure Real64Array = PortableArray (Real64Array)
structure Real64VectorSlice =
  PortableVectorSlice (structure V = Real64Vector structure Slice = Real64VectorSlice)
structure Real64ArraySlice = PortableArraySlice (Real64ArraySlice)

structure LargeRealVector = PortableVector (LargeRealVector)
structure LargeRealArray = PortableArray (LargeRealArray)
structure LargeRealVectorSlice =
  PortableVectorSlice (structure V = LargeRealVector structure Slice = LargeRealVectorSlice)
structure LargeRealArraySlice = PortableArraySlice (LargeRealArraySlice)

structure WideCharVector = PortableVector (WideCharVector)
structure WideCharArray = PortableArray (WideCharArray)
structure WideCharVectorSlice =
  PortableVectorSlice (structure V = WideCharVector structure Slice = WideCharVectorSlice)
structure WideCharArraySlice = PortableArraySlice (WideCharArraySlice)
