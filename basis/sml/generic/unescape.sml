(* Reading the characters of SML and C string constants. Each is made by `chr` from a code of at
   most `maxOrd`. *)
structure Unescape :
sig
  (* `(chr, maxOrd)` *)
  type 'c codes = (int -> 'c) * int

  val sml : 'c codes -> (char, 's) Reader.t -> ('c, 's) Reader.t
  val c : 'c codes -> (char, 's) Reader.t -> ('c, 's) Reader.t
  (* As many characters as `scan` finds, and what follows them. *)
  val several : ('c, 's) Reader.t -> 's -> 'c list * 's
  (* `STRING.scan`. It fails only where the source starts with something that is not allowed. *)
  val string : ('c list -> 'string) -> 'c codes -> (char, 's) Reader.t -> ('string, 's) Reader.t
end =
struct
  type 'c codes = (int -> 'c) * int

  local
    (* From `least` to `most` digits. *)
    fun code {base, least, most} maxOrd getc source =
      let
        fun finish (n, count, rest) = if count < least then NONE else SOME (n, rest)
        fun loop (n, count, source) =
          case if SOME count = most then NONE else Numeral.digit base getc source of
            NONE => finish (n, count, source)
          | SOME (d, rest) =>
              let val n = n * base + d in if n > maxOrd then NONE else loop (n, count + 1, rest) end
      in
        loop (0, 0, source)
      end

    fun exactly (count, base) = {base = base, least = count, most = SOME count}

    (* What follows a backslash, where the two languages agree; else `otherwise`. *)
    fun escape otherwise maxOrd getc source =
      case getc source of
        NONE => NONE
      | SOME (#"a", rest) => SOME (7, rest)
      | SOME (#"b", rest) => SOME (8, rest)
      | SOME (#"t", rest) => SOME (9, rest)
      | SOME (#"n", rest) => SOME (10, rest)
      | SOME (#"v", rest) => SOME (11, rest)
      | SOME (#"f", rest) => SOME (12, rest)
      | SOME (#"r", rest) => SOME (13, rest)
      | SOME (#"\\", rest) => SOME (ord #"\\", rest)
      | SOME (#"\"", rest) => SOME (ord #"\"", rest)
      | SOME (#"u", rest) => code (exactly (4, 16)) maxOrd getc rest
      | SOME (#"U", rest) => code (exactly (8, 16)) maxOrd getc rest
      | SOME (#"^", rest) =>
          (case getc rest of
             SOME (c, rest) => if #"@" <= c andalso c <= #"_" then SOME (ord c - 64, rest) else NONE
           | NONE => NONE)
      | SOME other => otherwise (other, source)

    (* What follows a `\ ... \` of white space, if the source starts with one. *)
    fun gap getc source =
      case getc source of
        SOME (#"\\", inside) =>
          (case (getc inside, getc (Reader.skipWS getc inside)) of
             (SOME (first, _), SOME (#"\\", rest)) =>
               if Reader.isSpace first then SOME rest else NONE
           | _ => NONE)
      | _ => NONE

    fun skipGaps getc source =
      case gap getc source of
        SOME rest => skipGaps getc rest
      | NONE => source

    fun character unescape chr getc source =
      case getc source of
        SOME (#"\\", rest) =>
          (case unescape rest of
             SOME (code, rest) => SOME (chr code, rest)
           | NONE => NONE)
      | SOME (c, rest) => if #" " <= c andalso c <= #"~" then SOME (chr (ord c), rest) else NONE
      | NONE => NONE
  in
    fun sml (chr, maxOrd) getc source =
      let
        fun decimal (_, start) = code (exactly (3, 10)) maxOrd getc start
        val source = skipGaps getc source
      in
        case (getc source, character (escape decimal maxOrd getc) chr getc source) of
          (SOME (#"\"", _), _) => NONE
        | (_, SOME (c, rest)) => SOME (c, skipGaps getc rest)
        | (_, NONE) => NONE
      end

    fun c (chr, maxOrd) getc source =
      let
        fun onlyInC ((#"?", rest), _) = SOME (ord #"?", rest)
          | onlyInC ((#"'", rest), _) = SOME (ord #"'", rest)
          | onlyInC ((#"x", rest), _) = code {base = 16, least = 1, most = NONE} maxOrd getc rest
          | onlyInC (_, start) = code {base = 8, least = 1, most = SOME 3} maxOrd getc start
      in
        character (escape onlyInC maxOrd getc) chr getc source
      end

    fun several scan source =
      let
        fun loop (chars, source) =
          case scan source of
            SOME (c, rest) => loop (c :: chars, rest)
          | NONE => (rev chars, source)
      in
        loop ([], source)
      end

    fun string implode codes getc source =
      case several (sml codes getc) (skipGaps getc source) of
        ([], rest) =>
          if isSome (getc source) andalso not (isSome (gap getc source)) then NONE
          else SOME (implode [], rest)
      | (chars, rest) => SOME (implode chars, rest)
  end
end
