(* WORD, for any width. *)
functor Unsigned (eqtype word val wordSize : int) : WORD =
struct
  type word = word
  type large = Primitive.word64
  type signed = Primitive.int64

  val wordSize = wordSize

  val toLarge = _prim "convert" : word -> large
  val fromLarge = _prim "convert" : large -> word
  val toLargeInt = _prim "convert" : word -> Primitive.intInf
  val fromLargeInt = _prim "convert" : Primitive.intInf -> word
  val fromInt = _prim "convert" : int -> word

  fun toSigned (w : word) =
    let
      val spare = Unchecked.subtract (64, wordSize)
      val raised = (_prim "shift_left" : signed * int -> signed) (Convert.wrap w, spare)
    in
      (_prim "shift_right_signed" : signed * int -> signed) (raised, spare)
    end

  fun toLargeX w : large = Convert.wrap (toSigned w)
  fun toLargeIntX w : Primitive.intInf = Convert.wrap (toSigned w)

  val toLargeWord = toLarge
  val toLargeWordX = toLargeX
  val fromLargeWord = fromLarge

  fun toInt (w : word) : int =
    let val i = Convert.wrap w
    in
      if Convert.intHolds (Unchecked.next wordSize) then i
      else if i >= 0 andalso (Convert.intHolds wordSize orelse fromInt i = w) then i
      else raise Overflow
    end

  fun toIntX w : int =
    if Convert.intHolds wordSize then Convert.wrap (toSigned w) else Convert.exact (toSigned w)

  val andb = _prim "and" : word * word -> word
  val orb = _prim "or" : word * word -> word
  val xorb = _prim "xor" : word * word -> word
  val notb = _prim "not" : word -> word

  local
    type shift = word * Default.word -> word
    fun width () : Default.word = Convert.wrap wordSize
  in
    fun << (w, n) = if n < width () then (_prim "shift_left" : shift) (w, n) else fromLarge 0w0
    fun >> (w, n) = if n < width () then (_prim "shift_right" : shift) (w, n) else fromLarge 0w0
    fun ~>> (w, n) =
      (_prim "shift_right_signed" : shift) (w, if n < width () then n else width () - 0w1)
  end

  fun fmt radix w = Digits.format (radix, (false, toLarge w))
  fun toString w = fmt StringCvt.HEX w

  local
    fun push (n : large, base : int, digit : int) =
      let val (base, digit) : large * large = (Convert.wrap base, Convert.wrap digit)
      in
        (* Below 2^60 there is room for a digit of any base. *)
        if n < 0wx1000000000000000 orelse n <= (0wxFFFFFFFFFFFFFFFF - digit) div base then
          n * base + digit
        else
          raise Overflow
      end

    fun finish (n : large) : word = Convert.exact n
  in
    fun scan radix getc source =
      Numeral.word {zero = 0w0, push = push, finish = finish} radix getc source
  end

  fun fromString text = StringCvt.scanString (scan StringCvt.HEX) text

  structure Operators = Arithmetic (type t = word)
  open Operators
end
