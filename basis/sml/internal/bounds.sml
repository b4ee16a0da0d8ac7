(* The checks that guard access to sequences. None of them can overflow. *)
structure Bounds =
struct
  (* `contains (i, length)` is `0 <= i < length`, in one comparison. *)
  val contains = _prim "in_bounds" : int * int -> bool

  (* The largest 32-bit `int`, or else more than any address space holds. *)
  val maxLen =
    if (_prim "convert" : Primitive.int64 -> int) 0x80000000 < 0 then 0x7FFFFFFF
    else (_prim "convert" : Primitive.int64 -> int) 0x7FFFFFFFFFFF

  fun checkLength n = if n < 0 orelse n > maxLen then raise Size else ()

  fun addLengths (m, n) =
    if n > Unchecked.subtract (maxLen, m) then raise Size else Unchecked.add (m, n)

  fun checkIndex (i, length) = if contains (i, length) then () else raise Subscript

  (* Checks that `count` elements from `start` lie within `length`. *)
  fun checkRange (start, count, length) =
    if start < 0 orelse count < 0 orelse count > Unchecked.subtract (length, start) then
      raise Subscript
    else ()

  (* The count of a range that runs to the end unless it says otherwise. *)
  fun count (start, SOME count, length) = (checkRange (start, count, length); count)
    | count (start, NONE, length) =
        if start < 0 orelse start > length then raise Subscript
        else Unchecked.subtract (length, start)
end
