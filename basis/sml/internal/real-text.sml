(* The runtime's exact conversions between reals and decimal digits. *)
structure RealText :
sig
  (* The styles `e`, `f` and `g` are `SCI`, `FIX` and `GEN`. *)
  val format : char * int * real -> string
  (* The fewest digits that identify `r` among the reals of a precision, and their exponent. *)
  val shortest : real * int -> int list * int
  (* 0.DIGITS times ten to the `exp`, rounded to a precision. *)
  val parse : bool * int list * int * int * Rounding.rounding_mode -> real
end =
struct
  local
    open System
  in
    fun format (style, digits, r) =
      ( Bounds.checkLength digits
      ; (_import "korma_real_format" allocates : real * char * int64 -> string;)
          (r, style, Convert.wrap digits) )

    fun shortest (r, precision : int) : int list * int =
      let
        val exp = ref 0
        val text =
          (_import "korma_real_shortest" allocates : real * bool * int32 ref -> string;)
            (r, precision = 24, exp)
        fun digits i =
          if i = size text then []
          else ord (Unchecked.String.sub (text, i)) - ord #"0" :: digits (i + 1)
      in
        (digits 0, Convert.wrap (!exp))
      end

    fun parse (negative, digits, exp : int, precision : int, mode) =
      let
        val far = 2000000000
        val exp = if exp > far then far else if exp < ~far then ~far else exp
      in
        (_import "korma_real_parse" : bool * string * int64 * bool * int32 -> real;)
          (negative, DigitString.make digits, Convert.wrap exp, precision = 24, Rounding.code mode)
      end
  end
end
