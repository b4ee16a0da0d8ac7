(* Tests of a remainder by a constant against zero, which need no division, agree with those that
   divide by a variable. *)
val zero = length (CommandLine.arguments ())

functor Signed (I : INTEGER) =
struct
  val (least, most) = (valOf I.minInt, valOf I.maxInt)
  fun from start step = List.tabulate (120, fn i => I.+ (start, I.fromInt (step * i + zero)))
  val values = from least 1 @ from most ~1 @ from (I.fromInt ~60) 1
  fun isZero x = x = I.fromInt 0
  fun fixed x =
    [isZero (I.mod (x, I.fromInt 3)), isZero (I.rem (x, I.fromInt 3)), isZero (I.mod (x, I.fromInt 6)),
     isZero (I.rem (x, I.fromInt 10)), isZero (I.mod (x, I.fromInt 96)), isZero (I.mod (x, I.fromInt 127)),
     isZero (I.rem (x, I.fromInt 8)), isZero (I.mod (x, I.fromInt ~3))]
  fun unknown x = map (fn d => isZero (I.mod (x, I.fromInt (d + zero)))) [3, 3, 6, 10, 96, 127, 8, ~3]
  val () = print (Bool.toString (List.all (fn x => fixed x = unknown x) values) ^ "\n")
end

functor Unsigned (W : WORD) =
struct
  val values = List.tabulate (512, fn i => W.fromInt (i - 256 + zero))
  fun isZero x = x = W.fromInt 0
  fun fixed x =
    [isZero (W.mod (x, W.fromInt 3)), isZero (W.mod (x, W.fromInt 6)), isZero (W.mod (x, W.fromInt 100)),
     isZero (W.mod (x, W.fromInt 255)), isZero (W.mod (x, W.fromInt ~6))]
  fun unknown x = map (fn d => isZero (W.mod (x, W.fromInt (d + zero)))) [3, 6, 100, 255, ~6]
  val () = print (Bool.toString (List.all (fn x => fixed x = unknown x) values) ^ "\n")
end

structure A = Signed (Int8) and B = Signed (Int16) and C = Signed (Int32) and D = Signed (Int64)
structure E = Unsigned (Word8) and F = Unsigned (Word16) and G = Unsigned (Word32) and H = Unsigned (Word64)
