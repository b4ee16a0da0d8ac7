(* Reading characters from any source. *)
structure Reader =
struct
  fun dropl wanted getc source =
    let
      fun loop source =
        case getc source of
          SOME (c : char, rest) => if wanted c then loop rest else source
        | NONE => source
    in
      loop source
    end

  fun isSpace c = c = #" " orelse (#"\t" <= c andalso c <= #"\r")

  fun skipWS getc source = dropl isSpace getc source

  (* What follows `expected`, if the source starts with it once `normalize` has been applied. *)
  fun expect normalize (expected : char list) getc source =
    case expected of
      [] => SOME source
    | first :: others =>
        case getc source of
          SOME (c : char, rest) =>
            if normalize c = first then expect normalize others getc rest else NONE
        | NONE => NONE

  (* `Bool.scan`, which ignores case. *)
  fun bool getc source =
    let
      fun lower c = if #"A" <= c andalso c <= #"Z" then ord c + 32 else ord c
      fun spells ([], source) = SOME source
        | spells (letter :: letters, source) =
            case getc source of
              SOME (c, rest) => if lower c = ord letter then spells (letters, rest) else NONE
            | NONE => NONE
      val source = skipWS getc source
    in
      case spells ([#"t", #"r", #"u", #"e"], source) of
        SOME rest => SOME (true, rest)
      | NONE =>
          case spells ([#"f", #"a", #"l", #"s", #"e"], source) of
            SOME rest => SOME (false, rest)
          | NONE => NONE
    end
end

(* The higher-order functions of StringCvt. *)
functor ReaderFunctions (val implode : char list -> string val sub : string * int -> char) =
struct
  type cs = int

  val dropl = Reader.dropl
  val skipWS = Reader.skipWS

  fun splitl wanted getc source =
    let
      fun finish (taken, rest) = (implode (rev taken), rest)
      fun loop (taken, source) =
        case getc source of
          SOME (c, rest) => if wanted c then loop (c :: taken, rest) else finish (taken, source)
        | NONE => finish (taken, source)
    in
      loop ([], source)
    end

  fun takel wanted getc source = #1 (splitl wanted getc source)

  fun scanString scan text =
    let fun getc i = if i < size text then SOME (sub (text, i), i + 1) else NONE
    in
      case scan getc 0 of
        SOME (value, _ : cs) => SOME value
      | NONE => NONE
    end
end
