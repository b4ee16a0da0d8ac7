(* Equality compares addresses first. A field that nothing else reads must still tell values apart. *)
datatype instruction = Jump of string * int | Stop | Move of int * int | Call of instruction | Skip
fun decode 0 = Stop
  | decode 1 = Skip
  | decode n = if n < 5 then Jump ("to", n - 2) else if n < 8 then Move (n, 1) else Call (decode (n - 8))
fun show test = print (String.concat (List.tabulate (13, fn n => if test (decode n) then "y" else ".")) ^ "\n")
val () = show (fn i => i = Jump ("to", 0))
val () = show (fn i => i = Call (Jump ("to", 1)))
val () = show (fn i => i = Stop)
val () = show (fn i => (case i of Move (n, _) => SOME n | _ => NONE) = SOME 6)
val () = show (fn i => (case i of Move (n, _) => SOME n | _ => NONE) = Int.fromString "")
