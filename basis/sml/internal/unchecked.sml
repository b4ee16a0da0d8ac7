(* Index arithmetic and access to sequences, for callers that have checked the bounds. *)
structure Unchecked =
struct
  val add = _prim "unchecked_add" : int * int -> int
  val subtract = _prim "unchecked_subtract" : int * int -> int
  fun next i = add (i, 1)
  fun previous i = subtract (i, 1)

  (* Each `copy` takes the target, its index, the source, its index, and the count. *)
  structure Array =
  struct
    (* Every element must be written before it is read. *)
    val allocate = _prim "allocate" : int -> 'a array
    val length = _prim "length" : 'a array -> int
    val sub = _prim "index" : 'a array * int -> 'a
    val update = _prim "update" : 'a array * int * 'a -> unit
    val copy = _prim "copy" : 'a array * int * 'a array * int * int -> unit
  end

  structure Vector =
  struct
    val length = _prim "length" : 'a vector -> int
    val sub = _prim "index" : 'a vector * int -> 'a
    val copy = _prim "copy" : 'a array * int * 'a vector * int * int -> unit
    (* The array may not be written afterwards. *)
    val freeze = _prim "freeze" : 'a array -> 'a vector
  end

  structure String =
  struct
    val sub = _prim "index" : string * int -> char
    val copy = _prim "copy" : char array * int * string * int * int -> unit
    val freeze = _prim "freeze" : char array -> string
  end
end
