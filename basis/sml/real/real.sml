structure Real =
  RealFn
    (type t = real
     structure Math = Math
     val precision = 53
     val maxFinite = 1.7976931348623157E308
     val minPos = 4.9406564584124654E~324
     val minNormalPos = 2.2250738585072014E~308
     val multiplyAdd = _import "fma" : t * t * t -> t;
     val nextAfter = _import "nextafter" pure : t * t -> t;
     fun narrowBy (_ : IEEEReal.rounding_mode, r : real) = r)

structure Real64 = Real
structure LargeReal = Real
