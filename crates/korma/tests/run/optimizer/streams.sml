(* Pull streams whose states become tags in one loop: they end, skip and raise at the right element. *)
datatype 'a node = Done | Next of 'a * (unit -> 'a node)
fun range (i, j) () = if i >= j then Done else Next (i, range (i + 1, j))
fun transform f s () = case s () of Done => Done | Next (x, s) => Next (f x, transform f s)
fun keep p s () = case s () of Done => Done | Next (x, s) => if p x then Next (x, keep p s) else keep p s ()
fun zip f s t () =
  case (s (), t ()) of (Next (x, s), Next (y, t)) => Next (f (x, y), zip f s t) | _ => Done
fun fold f sum s = case s () of Done => sum | Next (x, s) => fold f (f (x, sum)) s

val steps = ref 0
fun counted x = (steps := !steps + 1; x)
fun run (m, n) =
  fold (fn (x, sum) => 3 * sum + x) 0
    (zip op- (keep (fn x => x mod 3 <> 1) (range (0, m))) (transform (fn y => counted (60 div (9 - y))) (range (0, n))))
  handle Div => ~1
val () = List.app (fn sizes => print (Int.toString (run sizes) ^ " " ^ Int.toString (!steps) ^ "\n"))
  [(0, 0), (0, 3), (3, 0), (1, 1), (2, 5), (9, 4), (12, 9), (13, 10), (40, 40)]
