(* The same closures reach both calls of `drain`, so their clones become one. *)
fun drain [] = 0
  | drain (f :: fs) = f () + drain fs

val jobs = [fn () => 1, fn () => 2]
val () = print (Int.toString (drain jobs + drain (tl jobs)) ^ "\n")
