signature TIME =
sig
  eqtype time

  exception Time

  val zeroTime : time
  val fromReal : Primitive.real64 -> time
  val toReal : time -> Primitive.real64

  val toSeconds : time -> Primitive.intInf
  val toMilliseconds : time -> Primitive.intInf
  val toMicroseconds : time -> Primitive.intInf
  val toNanoseconds : time -> Primitive.intInf
  val fromSeconds : Primitive.intInf -> time
  val fromMilliseconds : Primitive.intInf -> time
  val fromMicroseconds : Primitive.intInf -> time
  val fromNanoseconds : Primitive.intInf -> time

  val + : time * time -> time
  val - : time * time -> time
  val compare : time * time -> order
  val < : time * time -> bool
  val <= : time * time -> bool
  val > : time * time -> bool
  val >= : time * time -> bool

  val now : unit -> time

  val fmt : int -> time -> string
  val toString : time -> string
  val scan : (char, 'a) StringCvt.reader -> (time, 'a) StringCvt.reader
  val fromString : string -> time option
end

structure Time :> TIME =
struct
  (* In nanoseconds. *)
  type time = Primitive.intInf

  exception Time

  val zeroTime : time = 0

  fun fromReal seconds =
    Double.toLargeInt (Double.realRound (seconds * 1E9)) handle Overflow => raise Time
  fun toReal time = Double.fromLargeInt time / 1E9

  val quot = _prim "quot" : time * time -> time
  fun toSeconds time = quot (time, 1000000000)
  fun toMilliseconds time = quot (time, 1000000)
  fun toMicroseconds time = quot (time, 1000)
  fun toNanoseconds (time : time) = time
  fun fromSeconds n : time = n * 1000000000
  fun fromMilliseconds n : time = n * 1000000
  fun fromMicroseconds n : time = n * 1000
  val fromNanoseconds = toNanoseconds

  fun now () : time = Convert.wrap ((_import "korma_now" : unit -> Primitive.int64;) ())

  fun tenTo (n : int) : time = if n <= 0 then 1 else 10 * tenTo (n - 1)
  fun zeros n = Unchecked.String.freeze (Build.array (if n < 0 then 0 else n, #"0"))

  (* A half goes to the even neighbour. *)
  fun roundedQuotient (n : time, divisor) =
    let val (q, twice) = (n div divisor, 2 * (n mod divisor))
    in if twice > divisor orelse twice = divisor andalso q mod 2 = 1 then q + 1 else q
    end

  fun fmt digits =
    if digits < 0 then raise Size
    else
      fn time =>
        let
          val exact = if digits < 9 then digits else 9
          val units = roundedQuotient (abs time, tenTo (9 - exact))
          val whole = BigDigits.format (10, units div tenTo exact)
          val fraction = BigDigits.format (10, units mod tenTo exact)
        in
          (if time < 0 then "~" ^ whole else whole)
          ^ (if digits = 0 then ""
             else "." ^ zeros (exact - size fraction) ^ fraction ^ zeros (digits - exact))
        end

  fun toString time = fmt 3 time

  fun scan getc source =
    Decimal.scanTime
      { zero = zeroTime, push = fn (n, digit) => 10 * n + Convert.wrap digit, next = fn n => n + 1
      , finish = fn (negative, n) => if negative then ~n else n }
      getc source

  fun fromString text = StringCvt.scanString scan text

  structure Operators = Arithmetic (type t = time)
  open Operators
end
