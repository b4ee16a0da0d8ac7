(* The types of C on x86-64 Linux, for `_import`. *)

structure C_Char : INTEGER = Int8
structure C_SChar : INTEGER = Int8
structure C_UChar : WORD = Word8
structure C_Short : INTEGER = Int16
structure C_SShort : INTEGER = Int16
structure C_UShort : WORD = Word16
structure C_Int : INTEGER = Int32
structure C_SInt : INTEGER = Int32
structure C_UInt : WORD = Word32
structure C_Long : INTEGER = Int64
structure C_SLong : INTEGER = Int64
structure C_ULong : WORD = Word64
structure C_LongLong : INTEGER = Int64
structure C_SLongLong : INTEGER = Int64
structure C_ULongLong : WORD = Word64
structure C_Intmax : INTEGER = Int64
structure C_UIntmax : WORD = Word64
structure C_Intptr : INTEGER = Int64
structure C_UIntptr : WORD = Word64
structure C_Ptrdiff : INTEGER = Int64
structure C_Size : WORD = Word64
structure C_Float : REAL = Real32
structure C_Double : REAL = Real64
