val log = ref 0

fun mix (a : int, b : int) : int = (a * 31 + b) mod 1000003

(* What is called everywhere is recursive, since copies of it would only cost time to compile. *)
fun blend (a : int, b : int) : int = if b < 0 then mix (blend (a, ~1 - b), 5) else mix (a, b)

fun note (n : int) : unit = if n < 0 then (note (~1 - n); log := !log + 1) else log := mix (!log, n)

(* An effect that is no call, once it is inlined. *)
val ticks : Word32.word ref = ref 0w0
fun tick (w : Word32.word) : unit = ticks := !ticks * 0w3 + w

(* Whatever could tie a knot spends fuel. *)
exception Exhausted
val fuel = ref 0
fun spend () : unit = if !fuel = 0 then raise Exhausted else fuel := !fuel - 1

val random = ref 0
fun draw (bound : int) : int = (random := (!random * 75 + 74) mod 65537; !random mod bound)

fun input () : int = if draw 4 = 0 then input () + draw 16 else draw 8 - 2

fun inputs () : int * int = (input (), input ())

fun start (title : string, seed : int) : int * int =
  (log := 0; ticks := 0w0; fuel := 2000; random := seed; print (title ^ "\n"); inputs ())

fun code (packet : exn) : int =
  case packet of Div => ~1 | Overflow => ~2 | Subscript => ~3 | Match => ~4 | _ => ~5

fun show (n : int) : unit =
  (note n; note (Word32.toInt (!ticks mod 0w1000003)); fuel := 2000; print (Int.toString (!log) ^ "\n"))

val turn = ref 0
fun another (turns : int) : bool =
  if !turn = turns then (turn := 0; show 0; false) else (turn := !turn + 1; fuel := 2000; true)

fun report (turns : int) (f : int * int -> int) : unit =
  while another turns do note (f (inputs ()) handle packet => code packet)

fun hash (s : string) : int = CharVector.foldl (fn (c, h) => mix (h, ord c)) 1 s

fun hashLarge (n : LargeInt.int) : int =
  if n < 0 then 7 - hashLarge (~n) else LargeInt.toInt (n mod 1000003)

(* Every bit counts, but those of a NaN. *)
fun hashReal (x : real) : int =
  if Real.isNan x then 1
  else if Real.signBit x then 7 - hashReal (Real.copySign (x, 1.0))
  else if not (Real.isFinite x) then 2
  else if x <= 0.0 then 3
  else
    let
      val {man, exp} = Real.toManExp x
      val high = floor (man * 16777216.0)
    in
      mix (mix (exp, high), floor ((man * 16777216.0 - real high) * 536870912.0))
    end

fun clip (a :: b :: c :: d :: _ :: _ : 'a list) : 'a list = [a, b, c, d]
  | clip xs = xs

fun shorten (s : string) : string = if size s > 12 then String.substring (s, 3, 8) else s

(* An array that the collector does not move, and that makes a full collection due. *)
val ballast = ref (Array.array (1, "a"))
fun burden () : unit = ballast := Array.array (9000, Array.sub (!ballast, 0))
