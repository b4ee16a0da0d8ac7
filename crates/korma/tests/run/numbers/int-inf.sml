(* IntInf around the limits of small numbers and of limbs, and at lengths where the methods change. *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
fun try f = f () handle failure => exnName failure

open IntInf

val magnitudes =
  [0, 1, 7, pow (10, 30), pow (3, 500), pow (7, 4000) + 1, pow (11, 9000), pow (5, 70000) - 1]
  @ List.concat (map (fn n => [pow (2, n) - 1, pow (2, n), pow (2, n) + 1]) [31, 62, 63, 64, 128, 320])
val samples = magnitudes @ map ~ magnitudes

fun digest values = toString (foldl (fn (n, sum) => (sum * (sum + 31) + n mod 1000000007) mod 1000000007) 0 values)
fun unary label f = say label [digest (map f samples)]
fun binary label f = unary label (fn a => valOf (fromString (digest (map (fn b => f (a, b) handle Div => 5) samples))))
fun both f pair = let val (q, r) = f pair in 3 * q + r end
fun truth b = if b then 1 else 0

val () = app (fn (label, f) => binary label f)
  [ ("+", op +), ("-", op -), ("*", op * ), ("div", op div), ("mod", op mod), ("quot", quot), ("rem", rem)
  , ("divMod", both divMod), ("quotRem", both quotRem), ("andb", andb), ("orb", orb), ("xorb", xorb)
  , ("<", truth o op <), ("=", truth o op =), ("max", max), ("exact quotient", fn (a, b) => a * b div b)
  , ("just short", fn (a, b) => (a * b - 1) div b), ("cancelled", fn (a, b) => truth (a + b - b = a)) ]
val () = app (fn by => unary "shifts" (fn n => << (n, by) + 3 * ~>> (n, by))) [0w0, 0w1, 0w61, 0w62, 0w63, 0w64, 0w65, 0w200]
val () = unary "notb" notb
val () = unary "log2" (fn n => fromInt (log2 n) handle Domain => ~1)
val () = unary "low bits" (Word64.toLargeInt o Word64.fromLargeInt)
val () = unary "Int64" (fn n => Int64.toLarge (Int64.fromLarge n) handle Overflow => 5)
val () = unary "reals" (fn n => Real.toLargeInt IEEEReal.TO_ZERO (Real.fromLargeInt n) handle Overflow => 5)
val () = say "text" (map (fn radix => Bool.toString (List.all (fn n => StringCvt.scanString (scan radix) (fmt radix n) = SOME n) samples))
  [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX])
val () = say "written" [toString (pow (~2, 129)), fmt StringCvt.HEX (~(pow (15, 20))),
  toString (valOf (StringCvt.scanString (scan StringCvt.HEX) " -0x00ffFFffFFffFFffFF0001z"))]
val () = say "pow" (map (fn pair => try (fn () => toString (pow pair))) [(0, 0), (0, ~1), (~1, ~3), (2, ~1), (~3, 3), (0, 2), (~12, 21)])
