(* Calls of C functions, as values too.
   flags: --default-ann 'allowFFI true' *)
val length = _import "strlen" pure : string -> Word64.word;
val magnitude = _import "abs" pure : Int32.int -> Int32.int;
val split = _import "frexp" : real * Int32.int ref -> real;
val fill = _import "memset" : char array * Int32.int * Word64.word -> unit;

val () = print (Word64.toString (length "seven..\000") ^ "\n")
val () = app (fn n => print (Int32.toString n ^ "\n")) (map magnitude [~3, 4])

val exponent = ref (0 : Int32.int)
val operands = (48.0, exponent)
val () = print (Real.toString (split operands) ^ " " ^ Int32.toString (!exponent) ^ "\n")

val chars = Array.array (4, #"-")
val () = (fill (chars, 120, 0w2); print (implode (Array.foldr op :: [#"\n"] chars)))
