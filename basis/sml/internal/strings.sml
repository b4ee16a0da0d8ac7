(* STRING, for characters of any width. *)
functor Strings (structure Ranges : RANGES val maxOrd : int) =
struct
  type char = Ranges.char
  type string = char vector

  val maxSize = Bounds.maxLen
  val size = _prim "length" : string -> int
  val sub = Vector.sub
  val map = Vector.map
  val collate = Vector.collate
  val concat = Build.concat
  val str = Build.singleton
  val implode = Build.vectorOfList
  val explode = Build.explode

  fun substring (text, start, count) : string =
    (Bounds.checkRange (start, count, size text); Build.extract (text, start, count))

  fun extract (text, start, count) : string =
    Build.extract (text, start, Bounds.count (start, count, size text))

  fun concatWith separator strings = Build.join Build.whole separator strings

  structure Functions =
    TextFunctions
      (type text = string
       type char = char
       type string = string
       open Unchecked
       val size = size
       val sub = Vector.sub
       fun between (text, start, stop) = Build.extract (text, start, subtract (stop, start))
       val concat = concat)
  open Functions

  fun isPrefix pattern text =
    size pattern <= size text andalso Ranges.matches {pattern = pattern, text = text, at = 0}

  fun isSuffix pattern text =
    let val at = Unchecked.subtract (size text, size pattern)
    in at >= 0 andalso Ranges.matches {pattern = pattern, text = text, at = at}
    end

  fun isSubstring pattern text = Ranges.search (pattern, Build.whole text) >= 0

  fun compare (left, right) = Ranges.compare (Build.whole left, Build.whole right)

  local
    val ord = _prim "convert" : char -> int
    val codes = (_prim "convert" : int -> char, maxOrd)

    fun escape {isPlain, write} text =
      let
        fun width (c, total) =
          Bounds.addLengths (total, if isPlain (ord c) then 1 else Vector.length (write (ord c)))
        val chars = Unchecked.Array.allocate (Vector.foldl width 0 text)
        fun put (c, at) = (Unchecked.Array.update (chars, at, c); Unchecked.next at)
        fun putEscaped (c, at) =
          if isPlain (ord c) then put (Convert.wrap c, at) else Vector.foldl put at (write (ord c))
      in
        ignore (Vector.foldl putEscaped 0 text);
        Unchecked.String.freeze chars
      end
  in
    fun toString text = escape {isPlain = Escape.isPlain, write = Escape.sml} text
    fun toCString text = escape {isPlain = Escape.isPlainInC, write = Escape.c} text

    fun scan getc source = Unescape.string implode codes getc source
    fun fromString text = StringCvt.scanString scan text

    (* As in MLton, what cannot be read at all gives the empty string. *)
    fun fromCString text =
      let
        fun scan getc source =
          let val (chars, rest) = Unescape.several (Unescape.c codes getc) source
          in SOME (implode chars, rest)
          end
      in
        StringCvt.scanString scan text
      end
  end

  val op < = _prim "less" : string * string -> bool
  val op <= = _prim "less_equal" : string * string -> bool
  val op > = _prim "greater" : string * string -> bool
  val op >= = _prim "greater_equal" : string * string -> bool
end
