(* The checks that guard access to sequences. None of them can overflow. *)
structure Bounds :
sig
  (* More than any address space holds. Its low 32 bits are the largest 32-bit `int`. *)
  val maxLen : int

  (* These two raise Size. *)
  val checkLength : int -> unit
  val addLengths : int * int -> int

  (* `contains (i, length)` is `0 <= i < length`, in one comparison. *)
  val contains : int * int -> bool

  (* These raise Subscript. *)
  val checkIndex : int * int -> unit
  (* Checks that `count` elements from `start` lie within `length`. *)
  val checkRange : int * int * int -> unit
  (* The count of a range that runs to the end unless it says otherwise. *)
  val count : int * int option * int -> int
  (* Copies a range with one of `Unchecked`'s functions, if the target has room for it. *)
  val copy :
    ('a array * int * 'source * int * int -> unit)
    -> 'a array * int * ('source * int * int) -> unit
end =
struct
  val contains = _prim "in_bounds" : int * int -> bool

  val maxLen = (_prim "convert" : Primitive.int64 -> int) 0x7FFF7FFFFFFF

  fun checkLength n = if n < 0 orelse n > maxLen then raise Size else ()

  fun addLengths (m, n) =
    if n > Unchecked.subtract (maxLen, m) then raise Size else Unchecked.add (m, n)

  fun checkIndex (i, length) = if contains (i, length) then () else raise Subscript

  fun checkRange (start, count, length) =
    if start < 0 orelse count < 0 orelse count > Unchecked.subtract (length, start) then
      raise Subscript
    else ()

  fun copy unchecked (target, at, (source, start, count)) : unit =
    ( checkRange (at, count, Unchecked.Array.length target)
    ; unchecked (target, at, source, start, count) )

  fun count (start, SOME count, length) = (checkRange (start, count, length); count)
    | count (start, NONE, length) =
        if start < 0 orelse start > length then raise Subscript
        else Unchecked.subtract (length, start)
end
