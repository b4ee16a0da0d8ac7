(* Checks that range analysis must keep, beside their neighbours that it may remove. *)
val zero = length (CommandLine.arguments ())
fun try name f =
  print (name ^ " " ^ (Int.toString (f ()) handle e => exnName e) ^ "\n")
val a = Array.tabulate (zero + 10, fn i => i * i)
val n = Array.length a
val (least, most) = (valOf Int.minInt + zero, valOf Int.maxInt - zero)

fun up (first, stop, step) =
  let fun loop (i, sum) = if stop i then sum else loop (i + step, sum + Array.sub (a, i))
  in loop (first, 0) end
val () = try "below the length" (fn () => up (0, fn i => i >= n, 1))
val () = try "up to the length" (fn () => up (0, fn i => i > n, 1))
val () = try "until equal" (fn () => up (0, fn i => i = n, 1))
val () = try "past equal" (fn () => up (0, fn i => i = n, 3))
val () = try "from beyond" (fn () => up (n + 1, fn i => i = n, 1))
val () = try "from below" (fn () => up (zero - 1, fn i => i >= n, 1))
val () = try "down" (fn () => up (n - 1, fn i => i < 0, ~1))
val () = try "down from the length" (fn () => up (n, fn i => i < 0, ~1))
val () = try "down too far" (fn () => up (n - 1, fn i => i < ~1, ~1))

fun count (i, last, steps) = if i > last then steps else count (i + 1, last, steps + 1)
val () = try "to the greatest" (fn () => count (most - 3, most, 0))
val () = try "short of the greatest" (fn () => count (most - 3, most - 1, 0))
fun fall (i, last, steps) = if i < last then steps else fall (i - 1, last, steps + 1)
val () = try "to the least" (fn () => fall (least + 3, least, 0))
val () = try "minus the least" (fn () => if zero >= 0 then zero - least else 0)
val () = try "modulo" (fn () => Array.sub (a, (zero - 3) mod n))
val () = try "remainder" (fn () => Array.sub (a, Int.rem (zero - 3, n)))
val () = try "halves" (fn () => (zero - 7) div 2 * 100 + (zero - 7) mod 4 * 10 + Int.quot (zero - 7, 2))
val () = try "a wrapped sum is no bound" (fn () =>
  let val i = Word.toIntX (Word.fromInt most + 0w1) in if i < n then Array.sub (a, i) else 0 end)

(* A load leaves a loop only if nothing in the loop can change it, and only behind its test. *)
fun aliased (r, s, k) = if k = 0 then !r else (s := !r + 1; aliased (r, s, k - 1))
val cells = Vector.tabulate (zero + 2, fn _ => ref 0)
val () = try "same cell" (fn () => aliased (Vector.sub (cells, zero), Vector.sub (cells, 0), 5))
val () = try "other cell" (fn () => aliased (Vector.sub (cells, zero), Vector.sub (cells, 1), 5))
fun never (k, sum) = if k = 0 then sum else never (k - 1, sum + Array.sub (a, n))
val () = try "no iteration" (fn () => never (zero, 1))
val () = try "one iteration" (fn () => never (zero + 1, 1))
val () = try "local reference" (fn () =>
  let
    val r = ref 0
    fun loop i = (r := !r + i; ignore (Array.sub (a, i)); loop (i + 1))
  in
    loop zero handle Subscript => !r
  end)
