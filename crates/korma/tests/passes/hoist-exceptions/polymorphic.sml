(* An exception that carries a type variable stays where it is; another moves. *)
fun escape (x : 'a) =
  let
    exception Found of 'a
    exception Stop
  in
    ((raise Stop) handle Stop => raise Found x) handle Found y => y
  end

val () = print (Int.toString (escape 1) ^ escape "\n")
