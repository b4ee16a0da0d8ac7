(* flags: --default-ann 'allowOrPats true' *)
fun value (SOME x | NONE) = x
fun either ((x : int, _) | (_, x : string)) = x
