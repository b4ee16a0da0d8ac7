(* A type of reals no wider than `real`. What is exact in `real` is done there. *)
functor RealFn
  (type t
   structure Math : MATH where type real = t
   val precision : int
   val maxFinite : t
   val minPos : t
   val minNormalPos : t
   val multiplyAdd : t * t * t -> t
   val nextAfter : t * t -> t
   val narrowBy : IEEEReal.rounding_mode * real -> t) : REAL =
struct
  structure Math = Math
  datatype class = datatype IEEEReal.float_class
  datatype mode = datatype IEEEReal.rounding_mode

  val toLarge = _prim "convert" : t -> real
  val narrow = _prim "convert" : real -> t

  val radix = 2
  val precision = precision
  val maxFinite = maxFinite
  val minPos = minPos
  val minNormalPos = minNormalPos
  val posInf = narrow (1.0 / 0.0)
  val negInf = narrow (~1.0 / 0.0)

  val negate = _prim "negate" : t -> t
  val magnitude = _prim "abs" : t -> t
  val less = _prim "less" : t * t -> bool
  val == = _prim "equal" : t * t -> bool
  fun != pair = not (== pair)

  fun isNan x = != (x, x)
  fun isFinite x = less (magnitude x, posInf)
  fun isZero x = == (x, narrow 0.0)
  fun isNormal x = isFinite x andalso not (less (magnitude x, minNormalPos))
  fun class x =
    if isNormal x then NORMAL
    else if isZero x then ZERO
    else if isFinite x then SUBNORMAL
    else if isNan x then NAN
    else INF

  fun checkFloat x = if isFinite x then x else raise (if isNan x then Div else Overflow)

  fun unordered (x, y) = isNan x orelse isNan y
  fun ?= (x, y) = not (less (x, y) orelse less (y, x))

  fun compareReal (x, y) =
    if less (x, y) then IEEEReal.LESS
    else if less (y, x) then IEEEReal.GREATER
    else if == (x, y) then IEEEReal.EQUAL
    else IEEEReal.UNORDERED

  fun compare (x, y) =
    if less (x, y) then LESS
    else if less (y, x) then GREATER
    else if == (x, y) then EQUAL
    else raise IEEEReal.Unordered

  (* Of two zeros, these give the first, as MLton's do. *)
  fun min (x, y) = if less (y, x) orelse isNan x then y else x
  fun max (x, y) = if less (x, y) orelse isNan x then y else x

  fun sign x =
    if isNan x then raise Domain else if isZero x then 0 else if toLarge x > 0.0 then 1 else ~1
  fun signBit x =
    (_prim "reinterpret" : real -> Primitive.word64) (toLarge x) >= 0wx8000000000000000
  fun sameSign (x, y) = signBit x = signBit y
  fun copySign (x, y) = if sameSign (x, y) then x else negate x

  val *+ = multiplyAdd
  fun *- (x, y, z) = multiplyAdd (x, y, negate z)
  val nextAfter = fn (x, y) => if isFinite x orelse isNan y then nextAfter (x, y) else x

  fun toManExp x =
    let
      val exp = ref 0
      val man = (_import "frexp" : real * Primitive.int32 ref -> real;) (toLarge x, exp)
    in
      {man = narrow man, exp = Convert.wrap (!exp) : int}
    end

  fun fromManExp {man, exp : int} =
    let val exp = if exp > 100000 then 100000 else if exp < ~100000 then ~100000 else exp
    in narrow (Double.scale (toLarge man, Convert.wrap exp))
    end

  val realFloor = _prim "floor" : t -> t
  val realCeil = _prim "ceil" : t -> t
  val realTrunc = _prim "trunc" : t -> t
  val realRound = _prim "round_even" : t -> t

  fun split x =
    let
      val whole = realTrunc x
      val frac = if == (whole, x) then 0.0 else toLarge x - toLarge whole
    in
      {whole = whole, frac = copySign (narrow frac, x)}
    end

  fun realMod x = #frac (split x)

  fun roundBy TO_NEAREST x = realRound x
    | roundBy TO_NEGINF x = realFloor x
    | roundBy TO_POSINF x = realCeil x
    | roundBy TO_ZERO x = realTrunc x

  fun floor x = Double.floor (toLarge x)
  fun ceil x = Double.ceil (toLarge x)
  fun trunc x = Double.trunc (toLarge x)
  fun round x = Double.round (toLarge x)
  fun toInt mode x = trunc (roundBy mode x)
  fun toLargeInt mode x = Double.toLargeInt (toLarge (roundBy mode x))

  fun rounded n = toLarge ((_prim "convert" : Primitive.int64 -> t) n)
  fun fromInt n = narrow (Double.fromIntBy rounded n)
  fun fromLargeInt n = narrow (Double.fromLargeIntBy rounded n)

  fun fromLarge mode r = narrowBy (mode, r)

  fun toDecimal x =
    let
      fun result (digits, exp) = {class = class x, sign = signBit x, digits = digits, exp = exp}
    in
      if isZero x orelse not (isFinite x) then result ([], 0)
      else result (RealText.shortest (toLarge x, precision))
    end

  fun fromParts (negative, digits, exp, mode) =
    narrow (RealText.parse (negative, digits, exp, precision, mode))

  fun signed (negative, x) = if negative then negate (magnitude x) else magnitude x
  val nan = narrow (0.0 / 0.0)

  fun fromDecimal {class, sign, digits, exp : int} =
    let
      fun valid [] = true
        | valid (digit :: digits) = 0 <= digit andalso digit <= 9 andalso valid digits
    in
      if not (valid digits) then NONE
      else
        SOME
          (case class of
             NAN => signed (sign, nan)
           | INF => signed (sign, posInf)
           | ZERO => signed (sign, narrow 0.0)
           | _ => fromParts (sign, digits, exp, TO_NEAREST))
    end

  fun fromScanned (negative, Decimal.NotANumber) = signed (negative, nan)
    | fromScanned (negative, Decimal.Infinity) = signed (negative, posInf)
    | fromScanned (negative, Decimal.Finite {reversed, exp}) =
        fromParts (negative, rev reversed, exp, IEEEReal.getRoundingMode ())

  fun scan getc source = Decimal.scan fromScanned getc source
  fun fromString text = StringCvt.scanString scan text

  fun toString x = RealText.format (#"g", 12, toLarge x)

  fun fmt format =
    let
      fun using (style, least, digits) =
        if digits < least then raise Size else fn x => RealText.format (style, digits, toLarge x)
    in
      case format of
        StringCvt.SCI digits => using (#"e", 0, getOpt (digits, 6))
      | StringCvt.FIX digits => using (#"f", 0, getOpt (digits, 6))
      | StringCvt.GEN digits => using (#"g", 1, getOpt (digits, 12))
      | StringCvt.EXACT => (fn x => if isNan x then "nan" else IEEEReal.toString (toDecimal x))
    end

  val op + = _prim "add" : t * t -> t
  val op - = _prim "subtract" : t * t -> t
  val op * = _prim "multiply" : t * t -> t
  val op / = _prim "divide" : t * t -> t
  val op < = less
  val op <= = _prim "less_equal" : t * t -> bool
  val op > = _prim "greater" : t * t -> bool
  val op >= = _prim "greater_equal" : t * t -> bool
  val ~ = negate
  val abs = magnitude

  (* By the specification's formula, unless its roundings break the promise of size and sign. *)
  fun rem (x, y) =
    if not (isFinite x) orelse isZero y orelse isNan y then nan
    else if isZero x orelse not (isFinite y) then x
    else
      let val r = x - realTrunc (x / y) * y
      in
        if abs r < abs y andalso (isZero r orelse sameSign (r, x)) then r
        else narrow ((_import "fmod" pure : real * real -> real;) (toLarge x, toLarge y))
      end

  type real = t
end
