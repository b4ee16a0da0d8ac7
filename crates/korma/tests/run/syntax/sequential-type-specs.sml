(* In a signature, unlike a declaration, a type after `and` sees those before it. *)
type t = int
structure Specified : sig type t = bool and u = t val x : u end =
struct
  type t = bool and u = bool
  val x = true
end
type t = bool and u = t
val () = print (Bool.toString Specified.x ^ " " ^ Int.toString (1 : u) ^ "\n")
