(* Only the local functions and exceptions that closures use move out. A moved exception keeps a
   stamp, which tells its instances apart. *)
fun searcher limit =
  let
    exception Found of int
    exception Stays
    fun check x = if x > limit then raise Found x else ()
    fun clamp x = if x < 0 then raise Stays else x
  in
    (fn x => check x, fn Found x => x | _ => 0, clamp limit handle Stays => 0)
  end

val (check, found, _) = searcher 1
val (_, other, _) = searcher 2
val () = check 5 handle e => print (Int.toString (found e) ^ Int.toString (other e) ^ "\n")
