do print "hello\n"
val million = 1_000_000
datatype t = | A | B
fun f (A | B) = #[1]
val sin = _import "sin" : real -> real;
val g = _export "g" : (int -> int) -> unit;
