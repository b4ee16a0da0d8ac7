signature STRING_CVT =
sig
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option
  type cs

  val padLeft : char -> int -> string -> string
  val padRight : char -> int -> string -> string
  val splitl : (char -> bool) -> (char, 'a) reader -> 'a -> string * 'a
  val takel : (char -> bool) -> (char, 'a) reader -> 'a -> string
  val dropl : (char -> bool) -> (char, 'a) reader -> 'a -> 'a
  val skipWS : (char, 'a) reader -> 'a -> 'a
  val scanString : ((char, cs) reader -> ('a, cs) reader) -> string -> 'a option
end

structure StringCvt :> STRING_CVT =
struct
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'b) reader = 'b -> ('a * 'b) option

  structure Functions =
    ReaderFunctions (val implode = Build.vectorOfList val sub = Unchecked.String.sub)
  open Functions

  fun pad {left} filler width text =
    if width <= size text then text
    else
      let
        val chars = Build.array (width, filler)
        val start = if left then width - size text else 0
      in
        Unchecked.String.copy (chars, start, text, 0, size text);
        Unchecked.String.freeze chars
      end

  fun padLeft filler width text = pad {left = true} filler width text
  fun padRight filler width text = pad {left = false} filler width text
end
