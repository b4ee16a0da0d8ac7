(* flags: --default-ann 'sequenceNonUnit warn' *)
fun greet names = (map print names; print "\n")
