(* What depends on the widths of `int` and `word`. *)
fun attempt f = f () handle Overflow => "Overflow" | Size => "Size" | Subscript => "Subscript"
fun limit NONE = "none"
  | limit (SOME i) = Int.toString i
fun power n = Int.fromLarge (IntInf.pow (2, n))
val ones = Word.notb 0w0

val () = app (fn f => print (attempt f ^ "\n"))
  [ fn () => String.concatWith " " (map limit [Int.precision, Int.minInt, Int.maxInt])
  , fn () => Int.toString Word.wordSize ^ " " ^ Word.toString (Word.<< (ones, 0w32))
  , fn () => Int.toString (Word.toInt ones), fn () => Int.toString (Word.toIntX ones)
  , fn () => Int.toString (Word32.toInt 0wx80000000)
  , fn () => Int.toString (Word64.toInt 0wx100000000)
  , fn () => Int.toString (Word64.toIntX 0wx8000000000000000)
  , fn () => Word.toString (Word.fromInt ~2)
  , fn () => limit (Int.fromString "~2147483648"), fn () => limit (Int.fromString "2147483648")
  , fn () => Int.fmt StringCvt.HEX (~ (power 70)), fn () => Int.toString (power 63)
  , fn () => Int64.toString (Int64.fromInt (power 63))
  , fn () => Int.toString (Int64.toInt 4294967296)
  , fn () => str (String.sub ("abc", power 64))
  , fn () => String.substring ("abc", 1, power 30 * 2 - 1)
  , fn () => Int.toString (Array.length (Array.array (power 64, 0)))
  , fn () => concat (String.fields Char.isSpace (StringCvt.padLeft #"." 6 "a b c")) ]
