structure Real32 =
  RealFn
    (type t = Primitive.real32

     structure Math =
     struct
       type real = t

       val pi : t = 3.14159265358979323846
       val e : t = 2.71828182845904523536
       val sqrt = _prim "sqrt" : t -> t
       val sin = _import "sinf" pure : t -> t;
       val cos = _import "cosf" pure : t -> t;
       val tan = _import "tanf" pure : t -> t;
       val asin = _import "asinf" pure : t -> t;
       val acos = _import "acosf" pure : t -> t;
       val atan = _import "atanf" pure : t -> t;
       val atan2 = _import "atan2f" pure : t * t -> t;
       val exp = _import "expf" pure : t -> t;
       val ln = _import "logf" pure : t -> t;
       val log10 = _import "log10f" pure : t -> t;
       val sinh = _import "sinhf" pure : t -> t;
       val cosh = _import "coshf" pure : t -> t;
       val tanh = _import "tanhf" pure : t -> t;

       val widen = _prim "convert" : t -> Primitive.real64
       fun pow (x, y) = (_prim "convert" : Primitive.real64 -> t) (Math.pow (widen x, widen y))
     end

     val precision = 24
     val maxFinite : t = 3.40282347E38
     val minPos : t = 1.40129846E~45
     val minNormalPos : t = 1.17549435E~38
     val multiplyAdd = _import "fmaf" : t * t * t -> t;
     val nextAfter = _import "nextafterf" pure : t * t -> t;

     (* A call, unlike a primitive, stays between the two changes of mode. *)
     fun narrowBy (mode, r) =
       let val saved = IEEEReal.getRoundingMode ()
       in
         IEEEReal.setRoundingMode mode;
         (_import "korma_real_narrow" : real -> t;) r before IEEEReal.setRoundingMode saved
       end)
