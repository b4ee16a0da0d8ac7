(* Char, String, Substring, StringCvt and Byte. *)
fun quote s = "\"" ^ String.toString s ^ "\""
fun maybe show = fn NONE => "-" | SOME x => show x
fun quotes ss = "[" ^ String.concatWith "," (map quote ss) ^ "]"
fun say label results = print (String.concatWith " " (label :: results) ^ "\n")
fun attempt f x = f x handle Subscript => "Subscript" | Chr => "Chr" | Span => "Span"
fun flag b = if b then "y" else "n"
val sign = fn LESS => "<" | EQUAL => "=" | GREATER => ">"

val all = CharVector.tabulate (256, chr)
fun members holds = Int.toString (length (List.filter holds (explode all)))
val () = say "classes" (map members let open Char in
  [ isAscii, isAlpha, isAlphaNum, isCntrl, isDigit, isGraph, isHexDigit, isLower, isPrint, isSpace
  , isPunct, isUpper, contains "aab", notContains "" ] end)
val () = say "case"
  (map quote [String.map Char.toUpper "@az{`\224", String.map Char.toLower "@AZ["])
val () = say "limits" (map (attempt (fn f => Char.toString (f ())))
  [ fn () => chr 256, fn () => chr ~1, fn () => Char.succ Char.maxChar
  , fn () => Char.pred Char.minChar, fn () => Char.succ #"a" ])
val () = say "escaped" [String.toString all]
val () = say "C" [String.toCString (substring (all, 0, 66)), Char.toCString #"\255"]
val () = say "round trip"
  [ flag (String.fromString (String.toString all) = SOME all)
  , flag (String.fromCString (String.toCString all) = SOME all) ]

fun scanned show scan text =
  maybe (fn (x, rest) => show x ^ "+" ^ Int.toString (Substring.size rest))
    (scan Substring.getc (Substring.full text))
val odd =
  [ "", "\\q", "a\^D", "a\\ \\\\q", "\\ \\", "\\ \\\^D", "\\ a", "\\ \\a\\\n\\b", "a\"b", "\\u0041"
  , "\\u0100", "\\256", "\\12", "\\^@", "\\^a", "\\x41g", "\\1011", "\\?\\'", "a\\" ]
val () = say "String.scan" (map (scanned quote String.scan) odd)
val () = say "Char.scan" (map (scanned Char.toString Char.scan) odd)
val () = say "Char.fromCString" (map (maybe Char.toString o Char.fromCString) odd)

val () = say "extract" (map (attempt (fn (i, n) => quote (String.extract ("abc", i, n))))
  [(0, NONE), (3, NONE), (4, NONE), (~1, NONE), (1, SOME 2),
   (1, SOME 3), (3, SOME 0), (1, SOME ~1)])
val () = say "join" (map quote
  [concat [], concat ["", "a", "", "bc"], String.concatWith ", " ["a", "", "b"], "" ^ "x" ^ ""])
fun comma c = c = #","
val () = say "split" (List.concat (map
  (fn s => [quotes (String.tokens comma s), quotes (String.fields comma s)]) ["", ",", "a,,bc,"]))
val () = say "translate" [String.translate (fn #"a" => "" | c => implode [c, c]) "banana"]

(* Long enough for both the loop over the first characters and the search by blocks. *)
val stem = "the quick brown fox jumps over the lazy dog"
val () = say "compare" (map (fn s => sign (String.compare (stem, s)) ^ flag (stem < s))
  ["", "t", "u", stem, stem ^ "!", "the quick brown fox\200", "the quick brown fix", "\200"])
val () = say "search" (map
  (fn s => concat (map (fn test => flag (test s stem))
    [String.isPrefix, String.isSubstring, String.isSuffix]))
  ["", "t", "g", "!", stem, stem ^ "!", "the quick brown", "the quick brawn", "over the lazy dog"])

local
  open Substring
  val text = substring ("..one two..", 2, 7)
  fun at s = let val (_, start, _) = base s in Int.toString start ^ quote (string s) end
  fun both (left, right) = at left ^ "|" ^ at right
  val (one, two) = splitAt (text, 3)
in
  val () = say "trim" (map (attempt (fn n => both (triml n text, trimr n text))) [0, 2, 9, ~1])
  val () = say "splitAt" (map (attempt (fn n => both (splitAt (text, n)))) [0, 7, 8, ~1])
  val () = say "splitl" (map both [splitl Char.isAlpha text, splitr Char.isAlpha text])
  val () = say "position" (map (fn s => both (position s text)) ["", "t", "two", "two.", "."])
  val () = say "span" (map (attempt (at o span))
    [(one, two), (two, one), (triml 1 two, one), (one, full "other")])
  val () = say "pieces" (map at (tokens Char.isSpace text @ fields (fn c => c = #"o") text))
  val () = say "substring"
    [ concatWith "/" [two, one], concat [one, one]
    , maybe str (first two), sign (compare (one, text))
    , flag (isPrefix "one" text), flag (isSuffix "two." text), flag (isSubstring "." text)
    , implode (rev (explode text)), attempt (fn i => str (sub (text, i))) 7 ]
end

val () = say "pad" (map quote
  [StringCvt.padLeft #"0" 4 "12", StringCvt.padRight #"." 3 "1", StringCvt.padLeft #" " ~1 "abc"])
val () = say "takel"
  [StringCvt.takel Char.isDigit List.getItem (StringCvt.skipWS List.getItem (explode " \t12a"))]

val bytes = Word8Array.array (5, Byte.charToByte #"-")
val () = Byte.packString (bytes, 1, Substring.substring ("xabcx", 1, 3))
val () = say "bytes"
  [ Byte.unpackString (Word8ArraySlice.full bytes)
  , Byte.unpackStringVec (Word8VectorSlice.slice (Byte.stringToBytes "hello", 3, NONE))
  , attempt (fn i => (Byte.packString (bytes, i, Substring.full "abc"); "fits")) 3 ]

val wide : WideString.string = "caf\u00E9 \u20AC5"
val () = say "wide"
  [ WideString.toString (WideString.map WideChar.toUpper wide), Int.toString (WideString.size wide)
  , flag (WideString.isSubstring "\u20AC" wide), sign (WideString.compare (wide, "caf\u0100"))
  , WideString.toString (WideString.concatWith "+" (WideString.tokens WideChar.isSpace wide))
  , maybe (Int.toString o WideChar.ord) (WideChar.fromString "\\U0010FFFF") ]
