(* Advice to the optimizer. *)
structure Hint :
sig
  (* A function that starts with `rarely ()` is kept out of its callers' loops. *)
  val rarely : unit -> unit
end =
struct
  val rarely = _prim "rarely" : unit -> unit
end
