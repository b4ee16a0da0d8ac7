(* Reading characters from any source. *)
structure Reader :
sig
  type ('a, 's) t = 's -> ('a * 's) option

  val dropl : (char -> bool) -> (char, 's) t -> 's -> 's
  val isSpace : char -> bool
  val skipWS : (char, 's) t -> 's -> 's

  (* What follows the characters, if the source starts with them. The function gives the code by
     which a character of the source is compared: it is `ord` or `caseless`. *)
  val expect : (char -> int) -> char list -> (char, 's) t -> 's -> 's option
  (* The code of a character in lower case. *)
  val caseless : char -> int

  (* `Bool.scan`, which ignores case. *)
  val bool : (char, 's) t -> (bool, 's) t
end =
struct
  type ('a, 's) t = 's -> ('a * 's) option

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

  fun caseless c = if #"A" <= c andalso c <= #"Z" then ord c + 32 else ord c

  fun expect code expected getc source =
    case expected of
      [] => SOME source
    | first :: others =>
        case getc source of
          SOME (c : char, rest) => if code c = ord first then expect code others getc rest else NONE
        | NONE => NONE

  fun bool getc source =
    let val source = skipWS getc source
    in
      case expect caseless [#"t", #"r", #"u", #"e"] getc source of
        SOME rest => SOME (true, rest)
      | NONE =>
          case expect caseless [#"f", #"a", #"l", #"s", #"e"] getc source of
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
