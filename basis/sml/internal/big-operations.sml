(* What IntInf has beyond INTEGER, or does better. *)
structure BigOperations :
sig
  type t = Primitive.intInf

  (* Whether the number is held without a pointer. *)
  val isSmall : t -> bool
  val bothSmall : t * t -> bool

  val quotRem : t * t -> t * t
  val divMod : t * t -> t * t
  val andb : t * t -> t
  val orb : t * t -> t
  val xorb : t * t -> t
  val notb : t -> t
  val << : t * word -> t
  val ~>> : t * word -> t
  val log2 : t -> int
  val pow : t * int -> t
  val scan : StringCvt.radix -> (char, 's) StringCvt.reader -> (t, 's) StringCvt.reader
  val fromString : string -> t option
end =
struct
  type t = Primitive.intInf
  type int64 = Primitive.int64
  type word64 = Primitive.word64

  val isSmall = _prim "is_small" : t -> bool
  val small = _prim "convert" : t -> int64
  val fromSmall = _prim "convert" : int64 -> t
  val fromInt = _prim "convert" : int -> t
  val quot = _prim "quot" : t * t -> t
  val rem = _prim "rem" : t * t -> t
  fun bothSmall (m, n) = isSmall m andalso isSmall n

  (* The runtime keeps the remainder of a long division until it is asked for it. *)
  fun quotRem (m, n) =
    if isSmall m orelse n = 0 then (quot (m, n), rem (m, n))
    else
      let val quotient = (_import "korma_big_quot_rem" allocates : t * t -> t;) (m, n)
      in (quotient, (_import "korma_big_kept_remainder" allocates : bool -> t;) (m < 0))
      end

  fun divMod (m, n) =
    let val (q, r) = quotRem (m, n)
    in if r = 0 orelse (r < 0) = (n < 0) then (q, r) else (q - 1, r + n)
    end

  fun bitwise (onSmall, onLarge) (m, n) =
    if bothSmall (m, n) then fromSmall (onSmall (small m, small n)) else onLarge (m, n) : t

  fun andb pair =
    bitwise
      (_prim "and" : int64 * int64 -> int64, _import "korma_big_and" allocates : t * t -> t;) pair

  fun orb pair =
    bitwise
      (_prim "or" : int64 * int64 -> int64, _import "korma_big_or" allocates : t * t -> t;) pair

  fun xorb pair =
    bitwise
      (_prim "xor" : int64 * int64 -> int64, _import "korma_big_xor" allocates : t * t -> t;) pair

  fun notb (n : t) = ~1 - n

  fun shiftLeft (n, by : word64) =
    if by < 0w62 andalso isSmall n then
      n * fromSmall ((_prim "shift_left" : int64 * word64 -> int64) (1, by))
    else (_import "korma_big_shift_left" allocates : t * word64 -> t;) (n, by)

  fun << (n, by : word) = shiftLeft (n, Convert.wrap by)

  fun ~>> (n, by : word) =
    if isSmall n then
      fromSmall
        ((_prim "shift_right_signed" : int64 * word -> int64)
          (small n, if by < 0w63 then by else 0w63))
    else
      (_import "korma_big_shift_right" allocates : t * word64 -> t;) (n, Convert.wrap by)

  fun log2 (n : t) : int =
    if n <= 0 then raise Domain
    else Convert.exact ((_import "korma_big_bit_length" pure : t -> int64;) n - 1)

  fun pow (base : t, exponent : int) : t =
    let
      fun power (base, 1) = base
        | power (base, n) =
            let val root = power (base, n div 2)
            in if n mod 2 = 0 then root * root else root * root * base
            end
      (* Factors of two need only a shift. *)
      fun split (base, twos : t) =
        if isSmall base andalso base <> 0 andalso base mod 2 = 0 then split (base div 2, twos + 1)
        else shiftLeft (power (base, exponent), Convert.exact (twos * fromInt exponent))
    in
      if exponent > 0 then split (base, 0)
      else if exponent = 0 orelse base = 1 then 1
      else if base = ~1 then (if exponent mod 2 = 0 then 1 else ~1)
      else if base = 0 then raise Div
      else 0
    end

  (* Digits go into the number while it is small. The rest wait in a list, for the runtime to
     convert in less than quadratic time. *)
  fun scan radix getc source =
    let
      fun push ((n, []), base, digit) =
            if isSmall n then (n * fromInt base + fromInt digit, []) else (n, [digit])
        | push ((n, waiting), _, digit) = (n, digit :: waiting)

      fun append (n, []) = n
        | append (n, waiting) =
            let val (base, digits) = (Numeral.base radix, DigitString.make (rev waiting))
            in
              n * pow (fromInt base, size digits)
              + (_import "korma_big_parse" allocates : string * Primitive.int32 -> t;)
                  (digits, Convert.wrap base)
            end

      fun finish (negative, digits) = if negative then ~(append digits) else append digits
    in
      Numeral.integer {zero = (0, []), push = push, finish = finish} radix getc source
    end

  fun fromString text = StringCvt.scanString (scan StringCvt.DEC) text
end
