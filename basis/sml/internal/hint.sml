structure Hint =
struct
  (* A function that starts with `rarely ()` is kept out of its callers' loops. *)
  val rarely = _prim "rarely" : unit -> unit
end
