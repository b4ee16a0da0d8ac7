(* The syntax of real numbers. *)
structure Decimal :
sig
  (* A finite number is 0.DIGITS times ten to the `exp`. The digits come last first, and the leading
     one is not zero. *)
  datatype t = NotANumber | Infinity | Finite of {reversed : int list, exp : int}

  (* Stands for any exponent from here on. *)
  val endless : int

  (* Reads a number, and gives `finish (negative, magnitude)`. *)
  val scan : (bool * t -> 'a) -> (char, 's) Reader.t -> ('a, 's) Reader.t
  (* `Time.scan`, in nanoseconds. *)
  val scanTime :
    {zero : 'n, push : 'n * int -> 'n, next : 'n -> 'n, finish : bool * 'n -> 'time}
    -> (char, 's) Reader.t -> ('time, 's) Reader.t
end =
struct
  datatype t = NotANumber | Infinity | Finite of {reversed : int list, exp : int}

  val endless = 1000000000

  (* Reads digits with or without a point, and no sign or exponent. *)
  fun fixedPoint getc source =
    let
      val digit = Numeral.digit 10 getc
      fun fraction (reversed, exp, source) =
        case (digit source, reversed) of
          (NONE, _) => SOME (reversed, exp, source)
        | (SOME (0, rest), []) => fraction ([], exp - 1, rest)
        | (SOME (d, rest), _) => fraction (d :: reversed, exp, rest)
      fun afterPoint source =
        case getc source of
          SOME (#".", rest) => if isSome (digit rest) then SOME rest else NONE
        | _ => NONE
      fun whole (reversed, exp, source) =
        case (digit source, reversed) of
          (SOME (0, rest), []) => whole ([], exp, rest)
        | (SOME (d, rest), _) => whole (d :: reversed, exp + 1, rest)
        | (NONE, _) =>
            case afterPoint source of
              SOME rest => fraction (reversed, exp, rest)
            | NONE => SOME (reversed, exp, source)
    in
      if isSome (digit source) orelse isSome (afterPoint source) then whole ([], 0, source)
      else NONE
    end

  (* 0.DIGITS times ten to the `exp`, rounded to an integer. `push (n, digit)` appends a digit. *)
  fun rounded {zero, push, next} (reversed, exp) =
    let
      fun loop (n, left, []) = if left > 0 then loop (push (n, 0), left - 1, []) else n
        | loop (n, left, digit :: rest) =
            if left > 0 then loop (push (n, digit), left - 1, rest)
            else if left = 0 andalso digit >= 5 then next n
            else n
    in
      loop (zero, exp, rev reversed)
    end

  fun scanTime {zero, push, next, finish} getc source =
    let val (negative, source) = Numeral.sign getc (Reader.skipWS getc source)
    in
      case fixedPoint getc source of
        NONE => NONE
      | SOME (reversed, exp, rest) =>
          let val time = rounded {zero = zero, push = push, next = next} (reversed, exp + 9)
          in SOME (finish (negative, time), rest)
          end
    end

  local
    fun push (n, digit) = if n >= endless div 10 then endless else 10 * n + digit

    fun exponent getc source =
      case Reader.expect Reader.caseless [#"e"] getc source of
        NONE => (0, source)
      | SOME rest =>
          let val (negative, rest) = Numeral.sign getc rest
          in
            case Numeral.digits 10 push 0 getc rest of
              NONE => (0, source)
            | SOME (n, rest) => (if negative then ~n else n, rest)
          end

    fun named getc source =
      let fun skip letters source = Reader.expect Reader.caseless letters getc source
      in
        case (skip [#"i", #"n", #"f"] source, skip [#"n", #"a", #"n"] source) of
          (SOME rest, _) => SOME (Infinity, getOpt (skip [#"i", #"n", #"i", #"t", #"y"] rest, rest))
        | (_, SOME rest) => SOME (NotANumber, rest)
        | _ => NONE
      end

    fun unsigned getc source =
      case fixedPoint getc source of
        NONE => named getc source
      | SOME (reversed, exp, rest) =>
          let
            val (shift, rest) = exponent getc rest
            val exp = if abs shift = endless then shift else exp + shift
          in
            SOME (Finite {reversed = reversed, exp = exp}, rest)
          end
  in
    fun scan finish getc source =
      let val (negative, source) = Numeral.sign getc (Reader.skipWS getc source)
      in
        case unsigned getc source of
          NONE => NONE
        | SOME (magnitude, rest) => SOME (finish (negative, magnitude), rest)
      end
  end
end
