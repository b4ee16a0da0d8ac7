(* The syntax of real numbers. *)
structure Decimal =
struct
  type int64 = Primitive.int64

  (* A finite number is 0.DIGITS times ten to the `exp`. The digits come last first, and the leading
     one is not zero. *)
  datatype t = NotANumber | Infinity | Finite of {reversed : int list, exp : int64}

  fun digitString digits : string =
    let
      fun chars [] = []
        | chars (digit :: digits) = Convert.wrap (digit + ord #"0") :: chars digits
    in
      Build.vectorOfList (chars digits)
    end

  (* Reads digits with or without a point, and no sign or exponent. *)
  fun fixedPoint getc source =
    let
      val digit = Numeral.digit 10 getc
      fun fraction (reversed, exp : int64, source) =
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

  local
    (* An exponent stops growing far beyond the range of any real. *)
    fun push (n : int64, digit : int) =
      if n > 100000000000000000 then n else 10 * n + Convert.wrap digit

    fun lower c = if #"A" <= c andalso c <= #"Z" then Convert.wrap (ord c + 32) else c

    fun exponent getc source =
      case Reader.expect lower [#"e"] getc source of
        NONE => (0, source)
      | SOME rest =>
          let val (negative, rest) = Numeral.sign getc rest
          in
            case Numeral.digits 10 push 0 getc rest of
              NONE => (0, source)
            | SOME (n, rest) => (if negative then ~n else n, rest)
          end

    fun named getc source =
      let fun skip letters source = Reader.expect lower letters getc source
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
          let val (shift, rest) = exponent getc rest
          in SOME (Finite {reversed = reversed, exp = exp + shift}, rest)
          end
  in
    (* Reads a number, and gives `finish (negative, magnitude)`. *)
    fun scan finish getc source =
      let val (negative, source) = Numeral.sign getc (Reader.skipWS getc source)
      in
        case unsigned getc source of
          NONE => NONE
        | SOME (magnitude, rest) => SOME (finish (negative, magnitude), rest)
      end
  end
end
