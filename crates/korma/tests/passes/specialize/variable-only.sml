(* Parameters go from curried and tupled functions and from mutually recursive ones. Equal uses
   share a clone. An operand that mentions a local variable keeps its clone beside it. *)
fun inc n = n + 1
fun sum f [] = 0
  | sum f (x :: xs) = f x + sum f xs
fun ping (f, g, 0) = f 0
  | ping (f, g, n) = pong (n - 1, g, f)
and pong (n, g, f) = f (ping (f, g, g n - 1))
fun alternate (f, g, n) = if n > 9 then n else alternate (g, f, f n)
fun scaled k xs = sum (fn x => k * x) xs

val results =
  [sum inc [1, 2], sum inc [3], sum (sum inc) [[4], [5]], ping (fn n => 2 * n + 1, inc, 3),
   alternate (inc, fn n => 2 * n, 1), scaled 3 [6]]
val () = print (Int.toString (sum (fn n => n) results) ^ "\n")
