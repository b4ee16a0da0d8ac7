(* Conversions between `real` and the integers. *)
structure Double :
sig
  val realRound : real -> real
  (* Multiplies by a power of two. *)
  val scale : real * Primitive.int64 -> real

  (* These two drop the fraction. *)
  val toLargeInt : real -> Primitive.intInf
  val trunc : real -> int
  val floor : real -> int
  val ceil : real -> int
  val round : real -> int

  val fromInt : int -> real
  val fromLargeInt : Primitive.intInf -> real
  (* These two round once, to the precision of the function that they are given. *)
  val fromIntBy : (Primitive.int64 -> real) -> int -> real
  val fromLargeIntBy : (Primitive.int64 -> real) -> Primitive.intInf -> real
end =
struct
  local
    type int64 = Primitive.int64
    type big = Primitive.intInf

    val toInt64 = _prim "convert" : real -> int64
    val intIsFixed = not (Convert.intHolds 65)
  in
    val equal = _prim "equal" : real * real -> bool
    fun isNan r = not (equal (r, r))
    fun fitsInt64 r = abs r < 9223372036854775808.0 orelse equal (r, ~9223372036854775808.0)
    fun isFinite r = abs r <= 1.7976931348623157E308

    val realFloor = _prim "floor" : real -> real
    val realCeil = _prim "ceil" : real -> real
    val realTrunc = _prim "trunc" : real -> real
    val realRound = _prim "round_even" : real -> real

    val scale = _import "scalbln" : real * int64 -> real;

    fun unrepresentable r = raise (if isNan r then Domain else Overflow)

    fun toLargeInt r : big =
      if fitsInt64 r then Convert.wrap (toInt64 r)
      else if isFinite r then (_import "korma_big_from_real" allocates : real -> big;) r
      else unrepresentable r

    fun trunc r : int =
      if fitsInt64 r then Convert.exact (toInt64 r)
      else if intIsFixed then unrepresentable r
      else Convert.wrap (toLargeInt r)

    fun floor r = trunc (realFloor r)
    fun ceil r = trunc (realCeil r)
    fun round r = trunc (realRound r)

    (* The runtime gives the leading 63 bits, of which the last also stands for all that follow. *)
    fun fromLargeIntBy (convert : int64 -> real) (n : big) =
      if (_prim "is_small" : big -> bool) n then convert (Convert.wrap n)
      else
        let
          val dropped = ref 0
          val leading = (_import "korma_big_leading" : big * int64 ref -> int64;) (n, dropped)
        in
          scale (convert leading, !dropped)
        end

    fun fromIntBy convert (n : int) =
      if intIsFixed then convert (Convert.wrap n) else fromLargeIntBy convert (Convert.wrap n)

    fun fromLargeInt n = fromLargeIntBy (_prim "convert" : int64 -> real) n
    fun fromInt n = fromIntBy (_prim "convert" : int64 -> real) n
  end
end
