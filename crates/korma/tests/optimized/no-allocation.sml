(* Higher-order code costs nothing: none of these loops allocates. *)
val n = 100000 + length (CommandLine.arguments ())
fun measure name f =
  let
    val start = MLton.GC.Statistics.bytesAllocated ()
    val result = f ()
    val bytes = MLton.GC.Statistics.bytesAllocated () - start
  in
    print (name ^ " " ^ Int.toString result ^ (if bytes < 10000 then "\n" else " allocates\n"))
  end
fun repeat f = let fun loop (i, sum) = if i = n then sum else loop (i + 1, sum + f i) in loop (0, 0) end

fun search (i, k) = if k = 0 then NONE else if i mod k = 3 then SOME (k, i div k) else
  case search (i, k - 1) of NONE => NONE | SOME (a, b) => SOME (a + 1, b)
val () = measure "option" (fn () => repeat (fn i => case search (i, 9) of SOME (a, b) => a + b | NONE => 0))

fun step {a, b, c, d, e, left} =
  if left = 0 then a + b + c + d + e else step {a = b, b = c, c = d, d = e, e = a + 1, left = left - 1}
val () = measure "record" (fn () => step {a = 1, b = 2, c = 3, d = 4, e = 5, left = n})

val () = measure "reference" (fn () => repeat (fn i =>
  let val sum = ref 0 in CharVector.app (fn c => sum := !sum + ord c + i) "abc"; !sum end))

fun return x state = (x, state)
fun bind m f state = let val (x, state) = m state in f x state end
fun tick state = (state, state + 1)
val () = measure "monad" (fn () => repeat (#1 o bind tick (fn a => bind tick (fn b => return (a * b)))))

datatype 'a node = Done | Next of 'a * (unit -> 'a node)
fun range (i, j) () = if i = j then Done else Next (i, range (i + 1, j))
fun transform f s () = case s () of Done => Done | Next (x, s) => Next (f x, transform f s)
fun keep p s () = case s () of Done => Done | Next (x, s) => if p x then Next (x, keep p s) else keep p s ()
fun total (sum, s) = case s () of Done => sum | Next (x, s) => total (sum + x, s)
val () = measure "stream" (fn () =>
  total (0, transform (fn x => x * n) (keep (fn x => x mod 3 = 0) (range (n div 2, n)))))
