(* Unrolled loops do the same rounds as the source, in both directions and at the ends of their type.
   Each is compared with the list of its counter's values, which is made with `IntInf`.
   stress: 64k *)
val unknown = length (CommandLine.arguments ())

functor Loops (I : INTEGER) =
struct
  val (one, least, most) = (I.fromInt 1, valOf I.minInt, valOf I.maxInt)
  val (op <, op <=, op >, op >=, op +, op -) = (I.<, I.<=, I.>, I.>=, I.+, I.-)
  fun mix (h, i) = Word.+ (Word.* (h, 0w31), Word.fromInt (I.toInt i))

  fun below (i, n, h) = if i < n then below (i + one, n, mix (h, i)) else h
  fun above (i, n, h) = if i > n then above (i - one, n, mix (h, i)) else h
  fun upTo (i, n, h) = if i <= n then upTo (i + one, n, mix (h, i)) else h
  fun downTo (i, n, h) = if i >= n then downTo (i - one, n, mix (h, i)) else h
  fun upUntil (i, n, h) = if i = n then h else upUntil (i + one, n, mix (h, i))
  fun downUntil (i, n, h) = if i = n then h else downUntil (i - one, n, mix (h, i))

  fun expected (first, count, step) =
    let val at = fn k => I.fromLarge (IntInf.+ (I.toLarge first, IntInf.fromInt (k * step)))
    in foldl (fn (i, h) => mix (h, i)) 0w0 (List.tabulate (Int.max (count, 0), at)) end

  fun agrees (i, n) =
    let
      val distance = IntInf.toInt (IntInf.- (I.toLarge n, I.toLarge i))
      fun gives (loop, result) = (SOME (loop (i, n, 0w0)) handle Overflow => NONE) = result
      fun unless (overflows, rounds) = if overflows then NONE else SOME (expected rounds)
    in
      gives (below, unless (false, (i, distance, 1)))
      andalso gives (above, unless (false, (i, ~distance, ~1)))
      andalso gives (upTo, unless (n = most, (i, Int.+ (distance, 1), 1)))
      andalso gives (downTo, unless (n = least, (i, Int.- (1, distance), ~1)))
      andalso (i > n orelse gives (upUntil, unless (false, (i, distance, 1))))
      andalso (i < n orelse gives (downUntil, unless (false, (i, ~distance, ~1))))
    end

  fun allAgree start =
    let val values = List.tabulate (11, fn k => start + I.fromInt (Int.+ (k, unknown)))
    in List.all (fn i => List.all (fn n => agrees (i, n)) values) values end

  val () = app (fn start => print (Bool.toString (allAgree start) ^ " "))
               [least, I.fromInt ~5, most - I.fromInt 10]
  val () = print "\n"
end

structure A = Loops (Int8) and B = Loops (Int32) and C = Loops (Int64)

(* A word wraps around on its way to the end. *)
fun wrapping (w : Word8.word, last, sum) =
  if w = last then sum else wrapping (w + 0w1, last, sum + Word8.toInt w)
val () = print (Int.toString (wrapping (Word8.fromInt (250 + unknown), 0w5, 0)) ^ "\n")

(* Known rounds, and rounds that a failed check or an early answer cuts short. *)
val table = Array.tabulate (7 + unknown, fn i => i * i)
fun for (i, n, f) = if i < n then (f i; for (i + 1, n, f)) else ()
val sum = ref 0
val () = for (0, 5, fn i => sum := !sum + Array.sub (table, i + 1))
val () = for (3, 3, fn i => sum := 0)
val () = for (0, 100 + unknown, fn i => sum := !sum + Array.sub (table, i)) handle Subscript => ()
fun find (i, x) = if i < 0 then ~1 else if Array.sub (table, i) = x then i else find (i - 1, x)
val found = map (fn x => find (6 + unknown, x)) [36, 16, 9, 4, 0, 5]
val () = print (String.concatWith " " (map Int.toString (!sum :: found)) ^ "\n")
