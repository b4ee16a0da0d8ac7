(* Derived forms come back, with no more parentheses than precedence needs. *)
fun say s = (print s; s)
fun zip (x :: xs) (y :: ys) = (x, y) :: zip xs ys
  | zip _ _ = []
fun classify [] = "none"
  | classify [_] = "one"
  | classify (all as _ :: _ :: rest) =
      case rest of
        [] => (case all of [1, 1] => "twins" | _ => "two")
      | _ => if length all < 5 then "few" else if length all < 9 then "some" else "many"
fun between (a, b, c) = a <= b andalso b <= c orelse not (a < c) andalso (b = 0 orelse c = 0)
fun arithmetic (a, b) = a - (b - 1) - ~2 * (a + b) div ~ b
fun guarded f = 1 + (f () handle Div => 0 | Fail _ => (raise Div) handle Div => 1)
fun count (r as ref n) = (r := n + 1; !r)
val pick = fn 0 => (fn x => x) | _ => (fn _ => raise Fail "no")
val record = {z = say "1", a = say "2", 1 = say "3"}
val single = {1 = #"\t"}
val literals = (0wxFFFFFF, ~1.5e~7, 1e21, "\"\\\n\200", map SOME [[1], []])

val () = print (classify (map op + (zip [1, 0] [0, 1])) ^ "\n")
val () = print (Int.toString (arithmetic (7, 2) + guarded (fn () => pick 1 (count (ref 0)))) ^ "\n")
