(* An uncaught exception names the user's call into the Basis, through handlers that do not match.
   status: 1 *)
exception Other
fun first numbers = 1 + hd numbers
fun nest 0 = 2 * first (map size (CommandLine.arguments ()))
  | nest n = 1 + nest (n - 1) handle Other => 0
val () = (raise Fail "handled") handle Fail text => print (text ^ "\n")
val () = print (Int.toString (nest 100))
