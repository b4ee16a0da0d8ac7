(* CHAR, for characters of any width. Only those of ASCII belong to any class. *)
functor Character (eqtype char val minChar : char val maxChar : char val maxOrd : int) =
struct
  type char = char
  type string = char vector

  val minChar = minChar
  val maxChar = maxChar
  val maxOrd = maxOrd

  val ord = _prim "convert" : char -> int
  fun chr code : char = if Bounds.contains (code, maxOrd + 1) then Convert.wrap code else raise Chr
  fun succ c = chr (ord c + 1)
  fun pred c = chr (ord c - 1)

  fun contains (chars : string) c =
    let
      val n = Unchecked.Vector.length chars
      fun loop i =
        i < n andalso (Unchecked.Vector.sub (chars, i) = c orelse loop (Unchecked.next i))
    in
      loop 0
    end

  fun notContains chars c = not (contains chars c)

  local
    fun code c : Primitive.word32 = Convert.wrap c
    fun within (first : Default.char, last : Default.char) (c : char) =
      code c - code first <= code last - code first
  in
    fun isAscii c = within (#"\000", #"\127") c
    fun isLower c = within (#"a", #"z") c
    fun isUpper c = within (#"A", #"Z") c
    fun isDigit c = within (#"0", #"9") c
    fun isGraph c = within (#"!", #"~") c
    fun isPrint c = within (#" ", #"~") c
    fun isAlpha c = isLower c orelse isUpper c
    fun isAlphaNum c = isAlpha c orelse isDigit c
    fun isHexDigit c = isDigit c orelse within (#"a", #"f") c orelse within (#"A", #"F") c
    fun isCntrl c = isAscii c andalso not (isPrint c)
    fun isPunct c = isGraph c andalso not (isAlphaNum c)
    fun isSpace c = code c = 0wx20 orelse within (#"\t", #"\r") c

    fun toLower c : char = if isUpper c then Convert.wrap (code c + 0wx20) else c
    fun toUpper c : char = if isLower c then Convert.wrap (code c - 0wx20) else c
  end

  fun toString c = Escape.sml (ord c)
  fun toCString c = Escape.c (ord c)
  fun scan getc source = Unescape.sml (chr, maxOrd) getc source
  fun fromString text = StringCvt.scanString scan text
  fun fromCString text = StringCvt.scanString (Unescape.c (chr, maxOrd)) text

  structure Order = Ordered (type t = char)
  open Order
end
