signature MATH =
sig
  type real

  val pi : real
  val e : real
  val sqrt : real -> real
  val sin : real -> real
  val cos : real -> real
  val tan : real -> real
  val asin : real -> real
  val acos : real -> real
  val atan : real -> real
  val atan2 : real * real -> real
  val exp : real -> real
  val pow : real * real -> real
  val ln : real -> real
  val log10 : real -> real
  val sinh : real -> real
  val cosh : real -> real
  val tanh : real -> real
end

structure Math : MATH =
struct
  type real = real

  val pi = 3.14159265358979323846
  val e = 2.71828182845904523536
  val sqrt = _prim "sqrt" : real -> real
  val sin = _import "sin" pure : real -> real;
  val cos = _import "cos" pure : real -> real;
  val tan = _import "tan" pure : real -> real;
  val asin = _import "asin" pure : real -> real;
  val acos = _import "acos" pure : real -> real;
  val atan = _import "atan" pure : real -> real;
  val atan2 = _import "atan2" pure : real * real -> real;
  val exp = _import "exp" pure : real -> real;
  val ln = _import "log" pure : real -> real;
  val log10 = _import "log10" pure : real -> real;
  val sinh = _import "sinh" pure : real -> real;
  val tanh = _import "tanh" pure : real -> real;

  (* The specification has each infinity stay as it is. *)
  fun cosh x = if x < ~1.7976931348623157E308 then x else (_import "cosh" pure : real -> real;) x

  (* C gives 1 where Standard ML gives a NaN: for 1 or ~1 to a power that is not finite. *)
  fun pow (x, y) =
    if (_prim "equal" : real * real -> bool) (abs x, 1.0) then
      (_import "pow" pure : real * real -> real;) (x, y) + (y - y)
    else (_import "pow" pure : real * real -> real;) (x, y)
end
