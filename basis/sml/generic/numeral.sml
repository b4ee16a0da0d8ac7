(* The syntax of numbers, whatever type they are read into. *)
structure Numeral :
sig
  val base : StringCvt.radix -> int
  (* Reads a digit in the given base. *)
  val digit : int -> (char, 's) Reader.t -> (int, 's) Reader.t
  (* `digits base push zero` folds `push` over one digit or more. *)
  val digits : int -> ('n * int -> 'n) -> 'n -> (char, 's) Reader.t -> ('n, 's) Reader.t
  (* Reads a sign if there is one, and tells whether it is a minus. *)
  val sign : (char, 's) Reader.t -> 's -> bool * 's

  (* `INTEGER.scan`. The magnitude grows from `zero` by `push (magnitude, base, digit)`, and the
     result is `finish (negative, magnitude)`. *)
  val integer :
    {zero : 'n, push : 'n * int * int -> 'n, finish : bool * 'n -> 'a}
    -> StringCvt.radix -> (char, 's) Reader.t -> ('a, 's) Reader.t
  (* `WORD.scan`, likewise. *)
  val word :
    {zero : 'n, push : 'n * int * int -> 'n, finish : 'n -> 'a}
    -> StringCvt.radix -> (char, 's) Reader.t -> ('a, 's) Reader.t
end =
struct
  fun base StringCvt.BIN = 2
    | base StringCvt.OCT = 8
    | base StringCvt.DEC = 10
    | base StringCvt.HEX = 16

  (* The value of a digit; 16, which is a digit in no base, for any other character. *)
  fun value c =
    if #"0" <= c andalso c <= #"9" then ord c - ord #"0"
    else if #"a" <= c andalso c <= #"f" then ord c - ord #"a" + 10
    else if #"A" <= c andalso c <= #"F" then ord c - ord #"A" + 10
    else 16

  fun digit base getc source =
    case getc source of
      NONE => NONE
    | SOME (c, rest) => let val d = value c in if d < base then SOME (d, rest) else NONE end

  fun digits base push zero getc source =
    let
      fun loop (n, source) =
        case digit base getc source of
          NONE => SOME (n, source)
        | SOME (d, rest) => loop (push (n, d), rest)
    in
      case digit base getc source of
        NONE => NONE
      | SOME (d, rest) => loop (push (zero, d), rest)
    end

  fun sign getc source =
    case getc source of
      SOME (#"~", rest) => (true, rest)
    | SOME (#"-", rest) => (true, rest)
    | SOME (#"+", rest) => (false, rest)
    | _ => (false, source)

  local
    fun skipX base getc source =
      case getc source of
        SOME (c, rest) => if base = 16 andalso (c = #"x" orelse c = #"X") then rest else source
      | NONE => source

    fun skipWX base getc source =
      case getc source of
        SOME (#"w", rest) =>
          if base <> 16 then rest
          else
            (case getc rest of
               SOME (#"x", rest) => rest
             | SOME (#"X", rest) => rest
             | _ => source)
      | _ => skipX base getc source

    (* A prefix is a zero and some letters. It counts only if a digit follows it. *)
    fun unsigned skipLetters {zero, push} radix getc source =
      let
        val base = base radix
        val start =
          case getc source of
            SOME (#"0", rest) =>
              let val rest = skipLetters base getc rest
              in if isSome (digit base getc rest) then rest else source
              end
          | _ => source
      in
        digits base (fn (n, d) => push (n, base, d)) zero getc start
      end
  in
    fun integer {zero, push, finish} radix getc source =
      let val (negative, source) = sign getc (Reader.skipWS getc source)
      in
        case unsigned skipX {zero = zero, push = push} radix getc source of
          NONE => NONE
        | SOME (magnitude, rest) => SOME (finish (negative, magnitude), rest)
      end

    fun word {zero, push, finish} radix getc source =
      case unsigned skipWX {zero = zero, push = push} radix getc (Reader.skipWS getc source) of
        NONE => NONE
      | SOME (magnitude, rest) => SOME (finish magnitude, rest)
  end
end
