signature COUNTER = sig val next : unit -> int end

functor MakeCounter () : COUNTER =
struct
  val count = ref 0
  fun next () = (count := !count + 1; !count)
end

structure Counter = MakeCounter ()

val () = print "counter loaded\n"
