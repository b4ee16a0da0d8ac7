(* Integers and words of several widths, at their limits. *)
fun line label results =
  let fun result f = f () handle Overflow => "Overflow" | Div => "Div" | Option => "NONE"
  in print (String.concatWith " " (label :: map result results) ^ "\n")
  end
val radixes = [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX]

fun integer {precision, least, most, toLarge, fromLarge, add, quot, modulo, abs, fmt, fromString} =
  let
    val show = fmt StringCvt.DEC
    val minusOne = fromLarge ~1
    fun reread large () = show (valOf (fromString (LargeInt.toString large)))
  in
    line ("Int" ^ Int.toString (valOf precision))
      (map (fn radix => fn () => fmt radix least) radixes
       @ [ fn () => show most, fn () => show (add (least, minusOne))
         , fn () => show (add (least, most))
         , fn () => show (quot (least, minusOne)), fn () => show (modulo (least, most))
         , fn () => show (abs least), fn () => show (fromLarge (toLarge most + 1))
         , reread (toLarge least), reread (toLarge least - 1), reread (toLarge most + 1) ])
  end

functor Signed (I : INTEGER) =
struct
  val () = integer
    { precision = I.precision, least = valOf I.minInt, most = valOf I.maxInt, toLarge = I.toLarge
    , fromLarge = I.fromLarge, add = I.+, quot = I.quot, modulo = I.mod, abs = I.abs, fmt = I.fmt
    , fromString = I.fromString }
end

functor Unsigned (W : WORD) =
struct
  val ones = W.notb (W.fromInt 0)
  val top = W.<< (W.fromInt 1, Word.fromInt (W.wordSize - 1))
  val size = Word.fromInt W.wordSize
  fun reread large () = W.toString (valOf (W.fromString (LargeInt.fmt StringCvt.HEX large)))
  val () = line ("Word" ^ Int.toString W.wordSize)
    (map (fn radix => fn () => W.fmt radix top) radixes
     @ map (fn w => fn () => W.toString w)
         [ W.<< (ones, size), W.>> (ones, size), W.~>> (top, size + 0w9), W.~>> (top, 0w1)
         , W.* (ones, ones), W.~ (W.fromInt 1), W.fromLargeInt ~2, W.div (ones, top) ]
     @ [ fn () => LargeInt.toString (W.toLargeIntX top)
       , fn () => LargeInt.toString (W.toLargeInt ones)
       , fn () => LargeWord.toString (W.toLargeX top), fn () => Int.toString (W.toIntX ones)
       , fn () => W.toString (W.mod (ones, W.fromInt 0))
       , reread (W.toLargeInt ones), reread (W.toLargeInt ones + 1) ])
end

structure A = Signed (Int3) and B = Signed (Int8) and C = Signed (Int31) and D = Signed (Int32)
  and E = Signed (Int64)
structure A = Unsigned (Word3) and B = Unsigned (Word8) and C = Unsigned (Word31)
  and D = Unsigned (Word32) and E = Unsigned (Word64)

fun scanning (scan, show) text () =
  let val (n, rest) = valOf (scan Substring.getc (Substring.full text))
  in show n ^ "|" ^ Substring.string rest
  end
val () = line "decimal" (map (scanning (Int.scan StringCvt.DEC, Int.toString))
  [" \n+12a", "-0", "~7.5", "- 1", "", "0x1", "007"])
val () = line "hex" (map (scanning (Int.scan StringCvt.HEX, Int.toString))
  ["~0xfF", "0X", "0xg", "0wx1", "x"])
val () = line "word" (map (scanning (Word.scan StringCvt.HEX, Word.toString))
  ["0wxAb", "0wX1", "0w1", "0x", "~1"])
val () = line "convert"
  [ fn () => Int.toString (Word64.toInt 0wx7FFFFFFF), fn () => Int8.toString (Int8.fromInt 128)
  , fn () => Int.toString (Int8.toInt ~128), fn () => Int.toString (Int.sign ~5 + Int.max (2, 3))
  , fn () => Bool.toString (Int.sameSign (0, 1)), fn () => Int.toString (Int.rem (~7, 2)) ]
