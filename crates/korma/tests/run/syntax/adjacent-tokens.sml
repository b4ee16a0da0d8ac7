(* What Successor ML reads as one constant is several tokens in the Definition. *)
fun second 0b1 = b1 | second _ _ = ~1
fun middle 1_2 = 7 | middle _ _ _ = 3
fun word 0wb10 = wb10 | word _ _ = ~1
fun hex 0x1_f = f | hex _ _ _ = ~1
val b11x = 9
infix 6b0
fun left b0 right = left - right
val numbers = [second 0 5, middle 1 "any" 2, word 0 6, hex 1 () 8, second 0b11x, ~0b0 4]
val () = print (String.concatWith " " (map Int.toString numbers) ^ "\n")
