(* Access to sequences with no check of the bounds. *)
signature UNSAFE =
sig
  structure Array :
  sig
    (* Every element must be written before it is read. *)
    val alloc : int -> 'a array
    val create : int * 'a -> 'a array
    val sub : 'a array * int -> 'a
    val update : 'a array * int * 'a -> unit
  end

  structure Vector :
  sig
    val sub : 'a vector * int -> 'a
  end

  structure BoolArray : UNSAFE_MONO_ARRAY
  structure BoolVector : UNSAFE_MONO_VECTOR
  structure CharArray : UNSAFE_MONO_ARRAY
  structure CharVector : UNSAFE_MONO_VECTOR
  structure IntArray : UNSAFE_MONO_ARRAY
  structure IntVector : UNSAFE_MONO_VECTOR
  structure Int8Array : UNSAFE_MONO_ARRAY
  structure Int8Vector : UNSAFE_MONO_VECTOR
  structure Int16Array : UNSAFE_MONO_ARRAY
  structure Int16Vector : UNSAFE_MONO_VECTOR
  structure Int32Array : UNSAFE_MONO_ARRAY
  structure Int32Vector : UNSAFE_MONO_VECTOR
  structure Int64Array : UNSAFE_MONO_ARRAY
  structure Int64Vector : UNSAFE_MONO_VECTOR
  structure LargeIntArray : UNSAFE_MONO_ARRAY
  structure LargeIntVector : UNSAFE_MONO_VECTOR
  structure WordArray : UNSAFE_MONO_ARRAY
  structure WordVector : UNSAFE_MONO_VECTOR
  structure Word8Array : UNSAFE_MONO_ARRAY
  structure Word8Vector : UNSAFE_MONO_VECTOR
  structure Word16Array : UNSAFE_MONO_ARRAY
  structure Word16Vector : UNSAFE_MONO_VECTOR
  structure Word32Array : UNSAFE_MONO_ARRAY
  structure Word32Vector : UNSAFE_MONO_VECTOR
  structure Word64Array : UNSAFE_MONO_ARRAY
  structure Word64Vector : UNSAFE_MONO_VECTOR
  structure LargeWordArray : UNSAFE_MONO_ARRAY
  structure LargeWordVector : UNSAFE_MONO_VECTOR
  structure RealArray : UNSAFE_MONO_ARRAY
  structure RealVector : UNSAFE_MONO_VECTOR
  structure Real32Array : UNSAFE_MONO_ARRAY
  structure Real32Vector : UNSAFE_MONO_VECTOR
  structure Real64Array : UNSAFE_MONO_ARRAY
  structure Real64Vector : UNSAFE_MONO_VECTOR
  structure LargeRealArray : UNSAFE_MONO_ARRAY
  structure LargeRealVector : UNSAFE_MONO_VECTOR
  structure IntInfArray : UNSAFE_MONO_ARRAY
  structure IntInfVector : UNSAFE_MONO_VECTOR

  structure PackRealBig : PACK_REAL
  structure PackRealLittle : PACK_REAL
  structure PackReal32Big : PACK_REAL
  structure PackReal32Little : PACK_REAL
  structure PackReal64Big : PACK_REAL
  structure PackReal64Little : PACK_REAL
  structure PackWord16Big : PACK_WORD
  structure PackWord16Little : PACK_WORD
  structure PackWord32Big : PACK_WORD
  structure PackWord32Little : PACK_WORD
  structure PackWord64Big : PACK_WORD
  structure PackWord64Little : PACK_WORD
end

structure Unsafe : UNSAFE =
struct
  structure Array =
  struct
    open Unchecked.Array

    val alloc = Build.allocate
    val create = Build.array
  end

  structure Vector = Unchecked.Vector

  structure BoolArray = UnsafeArray (BoolArray)
  structure BoolVector = UnsafeVector (BoolVector)
  structure CharArray = UnsafeArray (CharArray)
  structure CharVector = UnsafeVector (CharVector)
  structure IntArray = UnsafeArray (IntArray)
  structure IntVector = UnsafeVector (IntVector)
  structure Int8Array = UnsafeArray (Int8Array)
  structure Int8Vector = UnsafeVector (Int8Vector)
  structure Int16Array = UnsafeArray (Int16Array)
  structure Int16Vector = UnsafeVector (Int16Vector)
  structure Int32Array = UnsafeArray (Int32Array)
  structure Int32Vector = UnsafeVector (Int32Vector)
  structure Int64Array = UnsafeArray (Int64Array)
  structure Int64Vector = UnsafeVector (Int64Vector)
  structure LargeIntArray = UnsafeArray (LargeIntArray)
  structure LargeIntVector = UnsafeVector (LargeIntVector)
  structure WordArray = UnsafeArray (WordArray)
  structure WordVector = UnsafeVector (WordVector)
  structure Word8Array = UnsafeArray (Word8Array)
  structure Word8Vector = UnsafeVector (Word8Vector)
  structure Word16Array = UnsafeArray (Word16Array)
  structure Word16Vector = UnsafeVector (Word16Vector)
  structure Word32Array = UnsafeArray (Word32Array)
  structure Word32Vector = UnsafeVector (Word32Vector)
  structure Word64Array = UnsafeArray (Word64Array)
  structure Word64Vector = UnsafeVector (Word64Vector)
  structure LargeWordArray = UnsafeArray (LargeWordArray)
  structure LargeWordVector = UnsafeVector (LargeWordVector)
  structure RealArray = UnsafeArray (RealArray)
  structure RealVector = UnsafeVector (RealVector)
  structure Real32Array = UnsafeArray (Real32Array)
  structure Real32Vector = UnsafeVector (Real32Vector)
  structure Real64Array = UnsafeArray (Real64Array)
  structure Real64Vector = UnsafeVector (Real64Vector)
  structure LargeRealArray = UnsafeArray (LargeRealArray)
  structure LargeRealVector = UnsafeVector (LargeRealVector)
  structure IntInfArray = UnsafeArray (IntInfArray)
  structure IntInfVector = UnsafeVector (IntInfVector)

  structure PackRealBig = PackRealBig
  structure PackRealLittle = PackRealLittle
  structure PackReal32Big = PackReal32Big
  structure PackReal32Little = PackReal32Little
  structure PackReal64Big = PackReal64Big
  structure PackReal64Little = PackReal64Little
  structure PackWord16Big = PackWord16Big
  structure PackWord16Little = PackWord16Little
  structure PackWord32Big = PackWord32Big
  structure PackWord32Little = PackWord32Little
  structure PackWord64Big = PackWord64Big
  structure PackWord64Little = PackWord64Little
end
