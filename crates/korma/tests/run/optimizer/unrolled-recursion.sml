(* A function that is inlined in itself keeps its order of effects, its handlers and its roots, at
   every depth within a frame. *)
val unknown = length (CommandLine.arguments ())
val depths = List.tabulate (10 + unknown, fn i => i)
fun show name f = print (name ^ ": " ^ String.concatWith " " (map (Int.toString o f) depths) ^ "\n")

fun alternate [] = 0 | alternate (x :: rest) = x - alternate rest
val () = show "alternate" (fn n => alternate (List.tabulate (n, fn i => i + 1)))

val log = ref 0
fun down 0 = () | down n = (log := !log + 1; down (n - 1); log := 2 * !log)
val () = show "effects" (fn n => (log := 0; down n; !log))

exception Stop of int
fun climb 0 = raise Stop 0
  | climb n = climb (n - 1) + 100 handle Stop k => if k = 2 then n else raise Stop (k + 1)
val () = show "handlers" (fn n => climb n handle Stop k => ~k)

fun kept [] = [] | kept (x :: rest) = let val r = kept rest in if x mod 2 = 0 then x :: r else r end
val () = show "roots" (fn n => foldl op + 0 (kept (List.tabulate (n, fn i => i))))

fun ackermann (0, n) = n + 1
  | ackermann (m, 0) = ackermann (m - 1, 1)
  | ackermann (m, n) = ackermann (m - 1, ackermann (m, n - 1))
val () = show "ackermann" (fn n => ackermann (2 + unknown, n))
