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

(* A narrow integer is extended by its sign, which `abs` sees. *)
val magnitude8 = _import "abs" : Int8.int -> Int32.int;
val magnitude16 = _import "abs" : Int16.int -> Int32.int;
val unsigned8 = _import "abs" : Word8.word -> Int32.int;
val () = app (fn n => print (Int32.toString n ^ "\n")) [magnitude8 ~3, magnitude16 ~300, unsigned8 0wxFD]

(* A `bool` has 32 bits in memory too, and is true if any of them is set. *)
val fromBools = _import "memcpy" : Int32.int array * bool vector * Word64.word -> unit;
val toBools = _import "memcpy" : bool array * Int32.int array * Word64.word -> unit;
val exchange = _import "frexp" : real * bool ref -> real;
val numbers = Array.array (3, 7 : Int32.int)
val truths = Array.fromList [false, true, false, true]
val flag = ref false
val () = fromBools (numbers, Vector.fromList [true, false, true], 0w12)
val () = (Array.app (print o Int32.toString) numbers; print "\n")
val () = (Array.update (numbers, 0, 256); toBools (truths, numbers, 0w12))
val _ = exchange (Math.pow (2.0, 255.0), flag)
val () = print (String.concatWith " " (map Bool.toString (Array.foldr op :: [!flag] truths)) ^ "\n")
