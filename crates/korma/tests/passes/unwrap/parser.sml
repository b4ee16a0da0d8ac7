(* The parser becomes its function. The stream would unfold without end, so it stays. *)
datatype 'a parser = Parser of char list -> ('a * char list) option
datatype stream = Stream of unit -> int * stream

val item = Parser (fn [] => NONE | c :: rest => SOME (c, rest))
fun run (Parser p) text = p (explode text)
fun from n = Stream (fn () => (n, from (n + 1)))
val Stream next = from 7
val () = case run item "k" of SOME (c, _) => print (str c ^ Int.toString (#1 (next ()))) | NONE => ()
