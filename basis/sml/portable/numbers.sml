(* Numerals are read as large integers, which every Basis can convert. *)
structure PortableNumeral =
struct
  fun push (n, base, digit) = n * LargeInt.fromInt base + LargeInt.fromInt digit

  fun scanInteger fromLarge radix getc source =
    let fun finish (negative, n) = fromLarge (if negative then ~n else n : LargeInt.int)
    in Numeral.integer {zero = 0, push = push, finish = finish} radix getc source
    end

  fun scanWord (fromLarge, toLarge) radix getc source =
    let fun finish n = if toLarge (fromLarge n) = n then fromLarge n else raise Overflow
    in Numeral.word {zero = 0, push = push, finish = finish} radix getc source
    end
end

functor PortableInteger (I : INTEGER) =
struct
  open I

  fun scan radix getc source = PortableNumeral.scanInteger fromLarge radix getc source
end

functor PortableWord (W : WORD) =
struct
  open W

  fun scan radix getc source = PortableNumeral.scanWord (fromLargeInt, toLargeInt) radix getc source
end

structure Int = PortableInteger (Int)
structure Int8 = PortableInteger (Int8)
structure Int16 = PortableInteger (Int16)
structure Int32 = PortableInteger (Int32)
structure Int64 = PortableInteger (Int64)
structure FixedInt = PortableInteger (FixedInt)
structure Position = PortableInteger (Position)
structure LargeInt = PortableInteger (LargeInt)
structure IntInf = struct open IntInf val scan = LargeInt.scan end

structure Word = PortableWord (Word)
structure Word8 = PortableWord (Word8)
structure Word16 = PortableWord (Word16)
structure Word32 = PortableWord (Word32)
structure Word64 = PortableWord (Word64)
structure LargeWord = PortableWord (LargeWord)
structure SysWord = PortableWord (SysWord)
