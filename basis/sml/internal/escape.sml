(* Writing the character with a given code as it stands in a string constant. *)
structure Escape :
sig
  (* Whether it stands for itself. *)
  val isPlain : int -> bool
  val isPlainInC : int -> bool
  val sml : int -> string
  val c : int -> string
end =
struct
  fun isPlain code =
    32 <= code andalso code < 127 andalso code <> ord #"\"" andalso code <> ord #"\\"
  fun isPlainInC code = isPlain code andalso code <> ord #"'" andalso code <> ord #"?"

  local
    fun numeric (prefix, radix, width, code : int) =
      prefix ^ StringCvt.padLeft #"0" width (Digits.format (radix, (false, Convert.wrap code)))

    (* Where SML and C agree; else `otherwise`. *)
    fun escape otherwise code =
      case code of
        7 => "\\a"
      | 8 => "\\b"
      | 9 => "\\t"
      | 10 => "\\n"
      | 11 => "\\v"
      | 12 => "\\f"
      | 13 => "\\r"
      | 34 => "\\\""
      | 92 => "\\\\"
      | _ =>
          if code > 0xFFFF then numeric ("\\U", StringCvt.HEX, 8, code)
          else if code > 0xFF then numeric ("\\u", StringCvt.HEX, 4, code)
          else if isPlain code then Build.singleton (Convert.wrap code)
          else otherwise code

    fun controlOrDecimal code =
      if code < 32 then "\\^" ^ Build.singleton (Convert.wrap (code + 64))
      else numeric ("\\", StringCvt.DEC, 3, code)
  in
    fun sml code = escape controlOrDecimal code

    fun c 39 = "\\'"
      | c 63 = "\\?"
      | c code = escape (fn code => numeric ("\\", StringCvt.OCT, 3, code)) code
  end
end
