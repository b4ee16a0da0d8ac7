(* MLton.IntInf, and MLton.Real for each precision. *)
structure MLtonIntInf : MLTON_INT_INF =
struct
  type t = IntInf.int

  structure BigWord = Word64
  structure SmallInt = Int64

  datatype rep = Big of BigWord.word vector | Small of SmallInt.int

  val isSmall = BigOperations.isSmall
  val areSmall = BigOperations.bothSmall

  fun rep n =
    if isSmall n then Small (Convert.wrap n)
    else
      let fun limbs n = if n = 0 then [] else BigWord.fromLargeInt n :: limbs (IntInf.~>> (n, 0w64))
      in Big (Vector.fromList ((if n < 0 then 0w1 else 0w0) :: limbs (abs n)))
      end

  (* Each number has one representation. *)
  fun fromRep given =
    let
      fun push (limb, n) = IntInf.<< (n, 0w64) + BigWord.toLargeInt limb
      val n =
        case given of
          Small n => SmallInt.toLarge n
        | Big words =>
            case Build.explode words of
              [] => 0
            | sign :: limbs => (if sign = 0w0 then 1 else ~1) * List.foldr push 0 limbs
    in
      if rep n = given then SOME n else NONE
    end

  fun gcd (m, n : t) =
    if n = 0 then abs m
    else if isSmall m orelse isSmall n then gcd (n, IntInf.rem (m, n))
    else (_import "korma_big_gcd" allocates : t * t -> t;) (m, n)
end

functor MLtonReal (structure Real : REAL type bits) =
struct
  type t = Real.real

  fun fromWord (word : word) = Real.fromLargeInt (Convert.wrap word)
  fun fromLargeWord (word : LargeWord.word) = Real.fromLargeInt (Convert.wrap word)
  fun toWord mode x : word = Convert.exact (Real.toLargeInt mode x)
  fun toLargeWord mode x : LargeWord.word = Convert.exact (Real.toLargeInt mode x)

  val castFromWord = _prim "reinterpret" : bits -> t
  val castToWord = _prim "reinterpret" : t -> bits
end
