(* A reference does not keep the rest of its record alive.
   stress: 64k *)
val n = 300000 + length (CommandLine.arguments ())
fun array () : int array = Array.tabulate (n, fn i => i)
fun hidden (x : 'a) : 'a = Vector.sub (Vector.tabulate (2, fn _ => x), n mod 2)
fun probe () : bool = (MLton.GC.collect (); MLton.GC.Statistics.lastBytesLive () > 1000000)
(* It is recursive, so that it is not inlined. *)
fun later (k : int) : bool = if k = 0 then probe () else not (later (k - 1))

(* Two rounds, since a reference that is made only once is static. *)
fun check (name : string, round : unit -> bool * int) : unit =
  app (fn (kept, count) => print (name ^ " " ^ Int.toString count ^ (if kept then " keeps it\n" else "\n")))
    (List.tabulate (2 + n mod 2, fn _ => round ()))

datatype control = Control of int ref * int array
fun control () = hidden (SOME (Control (ref 1, array ())))
val () = check ("control", fn () =>
  case valOf (control ()) of Control (count, big) => (later (n mod 4), !count + Array.sub (big, 7)))

datatype call = Call of int ref * int array | NoCall
val () = check ("call", fn () =>
  case hidden (Call (ref 1, array ())) of
    Call (count, big) => (count := Array.sub (big, 7); (later (n mod 4), !count))
  | NoCall => raise Empty)

datatype service = Service of int ref * int array | NoService
val () = check ("service", fn () =>
  case hidden (Service (ref 1, array ())) of
    Service (count, big) => (count := Array.sub (big, 7); (probe (), !count))
  | NoService => raise Empty)

datatype made = Made of int ref * int array | NotMade
fun total (Made (count, big)) = count := !count + Array.sub (big, 7)
  | total NotMade = ()
val () = check ("made", fn () =>
  let val count = ref 1 in total (hidden (Made (count, array ()))); (later (n mod 4), !count) end)

datatype twins = Twins of {count : int ref, big : int array ref}
val () = check ("twins", fn () =>
  case hidden (Twins {count = ref 1, big = ref (array ())}) of
    Twins {count, big} => (count := Array.sub (!big, 7); (later (n mod 4), !count)))
