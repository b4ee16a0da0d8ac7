(* The checks that guard access to sequences. None of them can overflow. *)
structure Bounds =
struct
  (* `contains (i, length)` is `0 <= i < length`, in one comparison. *)
  val contains = _prim "in_bounds" : int * int -> bool

  (* More than any address space holds. Its low 32 bits are the largest 32-bit `int`. *)
  val maxLen = (_prim "convert" : Primitive.int64 -> int) 0x7FFF7FFFFFFF

  fun checkLength n = if n < 0 orelse n > maxLen then raise Size else ()

  fun addLengths (m, n) =
    if n > Unchecked.subtract (maxLen, m) then raise Size else Unchecked.add (m, n)

  fun checkIndex (i, length) = if contains (i, length) then () else raise Subscript

  (* Checks that `count` elements from `start` lie within `length`. *)
  fun checkRange (start, count, length) =
    if start < 0 orelse count < 0 orelse count > Unchecked.subtract (length, start) then
      raise Subscript
    else ()

  (* Copies a range with one of `Unchecked`'s functions, if the target has room for it. *)
  fun copy unchecked (target, at, (source, start, count)) : unit =
    ( checkRange (at, count, Unchecked.Array.length target)
    ; unchecked (target, at, source, start, count) )

  (* The count of a range that runs to the end unless it says otherwise. *)
  fun count (start, SOME count, length) = (checkRange (start, count, length); count)
    | count (start, NONE, length) =
        if start < 0 orelse start > length then raise Subscript
        else Unchecked.subtract (length, start)
end
