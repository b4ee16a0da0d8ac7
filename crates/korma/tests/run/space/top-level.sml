(* A top-level variable is alive only while code that can still run reads it.
   stress: 64k
   status: 1 *)
val n = 300000 + length (CommandLine.arguments ())
fun list () : int list = List.tabulate (n, fn i => i)
fun sum (xs : int list) : int = foldl op+ 0 xs
fun probe (name : string, result : int) : unit =
  ( MLton.GC.collect ()
  ; print (name ^ " " ^ Int.toString result)
  ; print (if MLton.GC.Statistics.lastBytesLive () > 1000000 then " keeps it\n" else "\n") )

val big = list ()
fun read 0 = sum big | read i = read (i - 1) + read 0
val first = read 2
val () = probe ("between two readers", first)
val () = probe ("after its readers", read 1)

val table = Array.tabulate (n, fn i => i)
fun look 0 = Array.sub (table, n div 2) | look i = look (i - 1) + look 0
val () = List.app (fn i => if i = 1 then probe ("in a loop of readers", look i) else ignore (look i)) [0, 1, 2]
val () = probe ("after a loop", look 1 + Array.length table)

val cell = ref (list ())
fun pop 0 = hd (!cell) | pop i = (cell := tl (!cell); pop (i - 1) + pop 0)
val () = probe ("reference", pop 2 + pop 1)

(* This reference is reached through other values. *)
val passed = ref (Vector.tabulate (n, fn i => i))
val holders = List.tabulate (2, fn i => (i, passed))
fun direct 0 = Vector.length (!passed) | direct i = direct (i - 1) + direct 0
val () = probe ("held by another", direct 1 + direct 2)
val () = probe ("held no longer", sum (map (fn (i, r) => Vector.sub (!r, i)) holders))

val rescued = list ()
fun rescue 0 = sum rescued | rescue i = rescue (i - 1) + rescue 0
val () =
  probe ("after a handler", (probe ("under a handler", rescue 1); n div (n - n)) handle Div => rescue 2)

val input = list ()
fun scan 0 = sum input | scan i = scan (i - 1) + scan 0
fun main () = let val total = scan 1 + scan 2 in probe ("within main", total) end
val () = main ()

val chosen = list ()
fun pick 0 = sum chosen | pick i = pick (i - 1) + pick 0
val () =
  if n > 5 then (probe ("in a branch", pick 1); probe ("later in that branch", pick 2))
  else (probe ("in the other branch", 1); probe ("later in the other", 2); probe ("and last", 3))

val skipped = list ()
fun skip 0 = sum skipped | skip i = skip (i - 1) + skip 0
val () = if n < 5 then probe ("in a branch not taken", skip 1 + skip 2) else ()
val () = probe ("after a branch not taken", 0)

val farewell = list ()
val () = OS.Process.atExit (fn () => print ("at exit " ^ Int.toString (sum farewell) ^ "\n"))
val () = probe ("before an uncaught exception", 0)
val () = if n > 5 then raise Fail "the end" else ()
