val log = ref 0

fun mix (a, b) = (a * 31 + b) mod 1000003

fun note n = log := mix (!log, n)

fun report n = print (Int.toString n ^ " " ^ Int.toString (!log) ^ "\n")

(* Whatever could tie a knot spends fuel. *)
exception Exhausted
val fuel = ref 2000
fun spend () = if !fuel = 0 then raise Exhausted else fuel := !fuel - 1

fun hash s = List.foldl (fn (c, h) => mix (h, ord c)) 1 (explode s)

fun clip (a :: b :: c :: d :: _ :: _) = [a, b, c, d]
  | clip xs = xs

fun shorten s = if size s > 12 then String.substring (s, 3, 8) else s
