signature IEEE_REAL =
sig
  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = TO_NEAREST | TO_NEGINF | TO_POSINF | TO_ZERO

  val setRoundingMode : rounding_mode -> unit
  val getRoundingMode : unit -> rounding_mode

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  val toString : decimal_approx -> string
  val scan : (char, 'a) StringCvt.reader -> (decimal_approx, 'a) StringCvt.reader
  val fromString : string -> decimal_approx option
end

structure IEEEReal : IEEE_REAL =
struct
  exception Unordered

  datatype real_order = LESS | EQUAL | GREATER | UNORDERED
  datatype float_class = NAN | INF | ZERO | NORMAL | SUBNORMAL
  datatype rounding_mode = datatype Rounding.rounding_mode

  fun setRoundingMode mode =
    (_import "korma_set_rounding" : Primitive.int32 -> unit;) (Rounding.code mode)

  fun getRoundingMode () =
    case (_import "korma_rounding" : unit -> Primitive.int32;) () of
      0 => TO_NEAREST
    | 1 => TO_NEGINF
    | 2 => TO_POSINF
    | _ => TO_ZERO

  type decimal_approx = {class : float_class, sign : bool, digits : int list, exp : int}

  fun toString {class, sign, digits, exp} =
    (if sign then "~" else "")
    ^ (case class of
         NAN => "nan"
       | INF => "inf"
       | ZERO => "0.0"
       | _ =>
           "0." ^ DigitString.make digits
           ^ (if exp = 0 then "" else "E" ^ BigDigits.format (10, Convert.wrap exp)))

  fun approximate (sign, number) =
    let
      fun special class = {class = class, sign = sign, digits = [], exp = 0}
      fun dropZeros (0 :: digits) = dropZeros digits
        | dropZeros digits = digits
    in
      case number of
        Decimal.NotANumber => special NAN
      | Decimal.Infinity => special INF
      | Decimal.Finite {reversed = [], ...} => special ZERO
      | Decimal.Finite {reversed, exp} =>
          if abs exp = Decimal.endless then special (if exp > 0 then INF else ZERO)
          else {class = NORMAL, sign = sign, digits = rev (dropZeros reversed), exp = exp}
    end

  fun scan getc source = Decimal.scan approximate getc source
  fun fromString text = StringCvt.scanString scan text
end
