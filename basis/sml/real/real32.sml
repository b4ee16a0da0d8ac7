structure Real32 =
  RealFn
    (type t = Primitive.real32

     structure Math =
     struct
       type real = t

       val pi : t = 3.14159265358979323846
       val e : t = 2.71828182845904523536
       val sqrt = _prim "sqrt" : t -> t
       val atan2 = _import "atan2f" pure : t * t -> t;
       val sinh = _import "sinhf" pure : t -> t;
       val tanh = _import "tanhf" pure : t -> t;
       fun cosh (x : t) = if x < ~3.40282347E38 then x else (_import "coshf" pure : t -> t;) x

       (* For the rest, rounding the wider result agrees with MLton where C's own do not. *)
       val widen = _prim "convert" : t -> Primitive.real64
       val narrow = _prim "convert" : Primitive.real64 -> t

       fun sin x = narrow (Math.sin (widen x))
       fun cos x = narrow (Math.cos (widen x))
       fun tan x = narrow (Math.tan (widen x))
       fun asin x = narrow (Math.asin (widen x))
       fun acos x = narrow (Math.acos (widen x))
       fun atan x = narrow (Math.atan (widen x))
       fun exp x = narrow (Math.exp (widen x))
       fun ln x = narrow (Math.ln (widen x))
       fun log10 x = narrow (Math.log10 (widen x))
       fun pow (x, y) = narrow (Math.pow (widen x, widen y))
     end

     val precision = 24
     val maxFinite : t = 3.40282347E38
     val minPos : t = 1.40129846E~45
     val minNormalPos : t = 1.17549435E~38
     val multiplyAdd = _import "fmaf" : t * t * t -> t;
     val nextAfter = _import "nextafterf" pure : t * t -> t;

     fun narrowBy (mode, r) =
       (_import "korma_real_narrow" pure : real * Primitive.int32 -> t;) (r, Rounding.code mode))
