(* Prints the value of each argument. *)

fun answer text =
  (case Grammar.evaluate text of
     SOME n => IntInf.toString n
   | NONE => "not an expression: " ^ text)
  handle Div => "division by zero"

val () = app (fn text => print (answer text ^ "\n")) (CommandLine.arguments ())
