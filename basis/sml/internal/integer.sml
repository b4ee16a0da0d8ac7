(* INTEGER, for any precision. Numerals are read as a `wide`, which holds any `int` and any base. *)
functor Integer (eqtype int eqtype wide val precision : Default.int option) =
struct
  type int = int

  val precision = precision
  val toLarge = _prim "convert" : int -> Primitive.intInf
  fun fromLarge (i : Primitive.intInf) : int = Convert.exact i
  fun toInt (i : int) : Default.int = Convert.exact i
  fun fromInt (i : Default.int) : int = Convert.exact i

  local
    type bits = Primitive.word64

    fun limit (lessBy : bits) : int option =
      case precision of
        NONE => NONE
      | SOME bits =>
          let val shift = _prim "shift_left" : bits * Default.int -> bits
          in SOME (Convert.wrap (shift (0w1, Unchecked.previous bits) - lessBy))
          end
  in
    val minInt = limit 0w0
    val maxInt = limit 0w1
  end

  local
    (* Only where there is no precision can a number be too large for `small`. *)
    fun write (small, base : Default.int) (i : int) =
      let val narrow : Primitive.int64 = Convert.wrap i
      in
        if isSome precision orelse Convert.wrap narrow = i then small (Digits.signed narrow)
        else BigDigits.format (base, toLarge i)
      end
  in
    fun toString i = write (Digits.decimal, 10) i

    fun fmt radix i =
      write (fn number => Digits.format (radix, number), Numeral.base radix) i
  end

  local
    val multiply = _prim "multiply" : wide * wide -> wide
    val subtract = _prim "subtract" : wide * wide -> wide
    val negate = _prim "negate" : wide -> wide
    val widen = _prim "convert" : Default.int -> wide

    (* The magnitude is kept negated, since the least integer has no positive counterpart. *)
    fun push (n, base, digit) = subtract (multiply (n, widen base), widen digit)
    fun finish (negative, n) : int = Convert.exact (if negative then n else negate n)
  in
    fun scan radix getc source =
      Numeral.integer {zero = widen 0, push = push, finish = finish} radix getc source
  end

  fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text

  structure Operators = Arithmetic (type t = int)
  open Operators

  val quot = _prim "quot" : int * int -> int
  val rem = _prim "rem" : int * int -> int
  val abs = _prim "abs" : int -> int

  fun sign i : Default.int =
    case compare (i, Convert.wrap 0) of
      LESS => ~1
    | EQUAL => 0
    | GREATER => 1

  fun sameSign (a, b) = sign a = sign b
end

functor FixedInteger (eqtype int val precision : Default.int) : INTEGER =
  Integer (type int = int type wide = Primitive.int64 val precision = SOME precision)
