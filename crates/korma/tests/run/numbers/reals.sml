(* Reals of both widths: text, classes, and conversions in each rounding mode. *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
fun try f = f () handle failure => exnName failure

functor Check (R : REAL) =
struct
  open StringCvt IEEEReal
  val real = valOf o R.fromString
  val exact = R.fmt EXACT
  val samples = map real ["0", "~0", "1", "~2.5", "0.5", "100", "1000", "123456", "0.01", "0.00123", "1e~7", "0.3333333333333333333",
    "16777217", "25458521410000", "1e20", "1e~40", "3e38", "4e~324", "~inf", "nan"]
  fun each label f = say label (map (fn x => try (fn () => f x)) samples)
  val modes = [TO_NEAREST, TO_NEGINF, TO_POSINF, TO_ZERO]
  fun inModes label f = say label (map (fn mode => (setRoundingMode mode; f ()) before setRoundingMode TO_NEAREST) modes)

  val () = each "toString" R.toString
  val () = app (fn (label, format) => each label (R.fmt format))
    [("exact", EXACT), ("sci", SCI NONE), ("sci 0", SCI (SOME 0)), ("fix 0", FIX (SOME 0)), ("fix 3", FIX (SOME 3)), ("gen 2", GEN (SOME 2))]
  val () = each "class" (fn x => case R.class x of NAN => "nan" | INF => "inf" | ZERO => "zero" | NORMAL => "normal" | SUBNORMAL => "sub")
  val () = each "round" (fn x => LargeInt.toString (R.toLargeInt TO_NEAREST x mod 1000003))
  val () = each "floor" (Int.toString o R.floor)
  val () = each "sign" (Int.toString o R.sign)
  val () = each "split" (fn x => exact (#whole (R.split x)) ^ "," ^ exact (R.realMod x))
  val () = each "man exp" (fn x => if R.isFinite x then exact (#man (R.toManExp x)) ^ "," ^ Int.toString (#exp (R.toManExp x)) else "-")
  val () = each "next" (fn x => exact (R.nextAfter (x, R.fromInt 7)))
  val () = each "min" (fn x => exact (R.min (x, R.fromInt 2)))
  val () = say "extremes" (List.concat (map (fn pair => map exact [R.min pair, R.max pair])
    [(real "0", real "~0"), (real "~0", real "0"), (real "nan", real "1"), (real "1", real "nan")]))
  val () = each "check" (exact o R.checkFloat)
  val () = each "decimal" (exact o valOf o R.fromDecimal o R.toDecimal)
  val () = say "limits" (map exact [R.maxFinite, R.minPos, R.minNormalPos, R.Math.pi, R.fromManExp {man = real "0.75", exp = 3},
    R.*+ (real "2", real "3", real "4"), R.rem (real "~7", real "2"), R.Math.pow (real "1", R.posInf), R.Math.sqrt (real "2")])
  val () = say "scan" (map (fn text => case R.scan Substring.getc (Substring.full text) of
      NONE => "NONE" | SOME (x, rest) => exact x ^ "|" ^ Substring.string rest)
    [" 1.", "1.e5", ".5", ".", "1e", "-1E+2x", "+Infinity", "infi", "1e99999999999999999999", "0e99999999999999999999", "00.0100", "e1"])
  val () = say "bad formats" (map (fn format => try (fn () => (R.fmt format; ""))) [SCI (SOME ~1), FIX (SOME ~1), GEN (SOME 0)])
  val () = inModes "fromLargeInt" (fn () => exact (R.fromLargeInt (~(IntInf.pow (2, 100)) - 1)))
  val () = inModes "divide" (fn () => exact (R./ (R.fromInt 1, R.fromInt 10)))
  val () = inModes "sqrt" (fn () => exact (R.Math.sqrt (R.fromInt 2)))
  val () = inModes "fromString" (fn () => exact (real "0.1"))
  val () = inModes "fromDecimal" (fn () => exact (valOf (R.fromDecimal (valOf (IEEEReal.fromString "0.1")))))
  val () = inModes "fmt" (fn () => R.fmt (FIX (SOME 1)) (real "0.25"))
  val () = say "fromLarge" (map (fn mode => exact (R.fromLarge mode 0.1)) modes)
end

structure Double = Check (Real)
structure Single = Check (Real32)

val () = say "top level" (map Int.toString [floor ~1.5, ceil ~1.5, trunc ~1.5, round ~1.5, round 2.5] @ [Real.toString (real 3)])
val () = say "compare" [try (fn () => (Real.compare (0.0 / 0.0, 1.0); "")), Bool.toString (Real.== (0.0, ~0.0)), Bool.toString (Real.?= (0.0 / 0.0, 1.0))]
val () = say "pack" [String.toString (Byte.bytesToString (PackRealBig.toBytes 1.5)),
  Real32.toString (PackReal32Little.subVec (Byte.stringToBytes "abcd\000\000\192\063", 1)),
  try (fn () => Real.toString (PackRealLittle.fromBytes (Byte.stringToBytes "short")))]
