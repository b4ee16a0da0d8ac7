(* The names that the test files use most, with their types alone: this elaborates many times
   faster than the Basis Library. *)

fun print (_ : string) : unit = raise Match
fun length (_ : 'a list) : int = raise Match
fun hd (_ : 'a list) : 'a = raise Match
fun map (_ : 'a -> 'b) (_ : 'a list) : 'b list = raise Match
fun app (_ : 'a -> unit) (_ : 'a list) : unit = raise Match
fun foldl (_ : 'a * 'b -> 'b) (_ : 'b) (_ : 'a list) : 'b = raise Match
val foldr = foldl

structure Int = struct fun toString (_ : int) : string = raise Match end
structure Bool = struct fun toString (_ : bool) : string = raise Match end
structure List = struct val app = app val map = map end
structure String = struct fun concatWith (_ : string) (_ : string list) : string = raise Match end

structure Exit =
struct
  fun finish () : unit = ()
  fun uncaught (_ : exn) : unit = ()
end
