(* Doubles a number. (* For now. *)
fun double x = 2 * x
