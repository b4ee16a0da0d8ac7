(* Annotations appear only where inference needs them. *)
fun double (x : int) = x + x
fun square (x : real) = x * x
fun half (x : real) = x / 2.0
fun earlier (a : string, b) = a < b
fun next (w : Word8.word) = w + 0w1
fun isZero (0w0 : Word32.word) = true
  | isZero _ = false
val plus : real * real -> real = op +
fun toText (n : IntInf.int) = IntInf.toString (n * n)

fun area (r : {width : real, height : real}) = #width r * #height r
fun first (p : 'a * 'b) = #1 p
fun ('a, 'b) seconds (ps : ('a * 'b) list) = let fun get (p : 'a * 'b) = #2 p in map get ps end
datatype shape = Box of {name : string, width : int, height : int, depth : int}
fun name (Box {name, ...}) = name
fun width ({width, ...} : {name : string, width : int, height : int}) = width
type row = int * int * int * int * int * int * int * int
fun third (t : row * row * row) = #3 t

val names : string list ref = ref []
val counter = ref 0
val unused : (int -> int) option ref = ref NONE
fun find (p : 'a -> bool) xs =
  let exception Found of 'a
  in (app (fn x => if p x then raise Found x else ()) xs; NONE) handle Found x => SOME x end

val () = print (Word8.toString (next 0w255) ^ toText 12345678901234567890 ^ "\n")
val () = print (Int.toString (floor (square 1.5 + area {width = 2.0, height = half 3.0})) ^ "\n")
val () = print (valOf (find (fn s => earlier ("a", s)) (seconds [(1, "a"), (2, "b\n")])))
