(* Contification, threading, shortcuts and filled-in constructors keep effects in their order. *)
val zero = length (CommandLine.arguments ())
fun show xs = print (String.concatWith " " (map Int.toString xs) ^ "\n")
exception Stop of int

(* A cycle of tail calls with two entries. *)
fun walk (start, n) =
  let
    fun even (0, trail) = rev trail
      | even (k, trail) = odd (k - 1, 2 * k :: trail)
    and odd (0, trail) = trail
      | odd (k, trail) = if k mod 5 = 0 then odd (k - 1, trail) else even (k - 1, ~k :: trail)
  in
    if start then even (n, []) else odd (n, [0])
  end
val () = app (fn k => show (walk (k mod 2 = zero, k))) [0, 1, 6, 7, 11]

(* The results of one function go to one place, but its exceptions to two. *)
fun risky k = if k > 2 then raise Stop k else (print "."; k)
fun either k = 1 + (if k mod 2 = 0 then risky k handle Stop j => ~j else risky k)
val () = show (List.tabulate (zero + 6, fn k => either k handle Stop j => 100 * j))

fun noisy [] = (print "end\n"; [])
  | noisy (x :: xs) =
      if x < 0 then raise Stop x
      else if x = 0 then noisy xs
      else if x = 9 then rev xs
      else (print (Int.toString x); x + 1) :: noisy xs
val () = app (fn xs => show (noisy xs handle Stop x => [x])) [[], [1, 0, 2], [1, 9, 2, 3], [1, 2, ~3]]

(* What follows the call has an effect, so it must stay after it. *)
fun backward [] = []
  | backward (x :: xs) = let val rest = backward xs in print (Int.toString x); x div x :: rest end
val () = show (backward [1, 2, 3] @ (backward [4, zero, 5] handle Div => [0]))

(* The first test reads what the rest of the function writes. *)
val fuel = ref (zero + 20)
fun burn depth = if !fuel = 0 then depth else (fuel := !fuel - 1; burn (depth + 1) + burn depth)
val () = show [burn 0, !fuel]

(* Long enough to be collected while it is being filled in. *)
fun upto (i, n) = if i = n then [] else Int.toString i :: upto (i + 1, n)
val () = show [foldl (fn (s, total) => total + size s) 0 (upto (zero, 500000))]

(* A store may go only if no name for its array is ever read. *)
datatype holder = Holder of int * int array | Empty
fun filled k = let val a = Array.array (zero + 3, 0) in Array.update (a, 1, k); a end
val (unread, copied, target) = (Array.array (zero + 2, 1.0), filled 5, Array.array (zero + 3, 0))
val () = Array.update (unread, 2, 2.0) handle Subscript => print "still checked\n"
val () = Array.copy {src = copied, dst = target, di = 0}
val (inCell, inArray, inList) = (ref (filled 0), Array.array (zero + 1, filled 7), [Empty, Holder (1, filled 8)])
val () = inCell := filled 6
val () = show (map (fn a => Array.sub (a, 1)) (target :: !inCell :: Array.sub (inArray, 0)
                                               :: List.mapPartial (fn Holder (_, a) => SOME a | _ => NONE) inList))
