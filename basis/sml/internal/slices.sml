(* What slices of vectors and of arrays have in common. *)
functor Slices
  (type 'a sequence
   val length : 'a sequence -> int
   val sub : 'a sequence * int -> 'a) =
struct
  datatype 'a slice = Slice of 'a sequence * int * int

  fun base (Slice range) = range
  fun full whole = Slice (whole, 0, length whole)
  fun slice (whole, start, count) = Slice (whole, start, Bounds.count (start, count, length whole))

  fun subslice (Slice (whole, offset, n), start, count) =
    let val count = Bounds.count (start, count, n)
    in Slice (whole, Unchecked.add (offset, start), count)
    end

  fun getItem (Slice (whole, start, n)) =
    if n = 0 then NONE
    else SOME (sub (whole, start), Slice (whole, Unchecked.next start, Unchecked.previous n))

  structure Indexed =
  struct
    type 'a sequence = 'a slice
    type 'a element = 'a

    fun length (Slice (_, _, n)) = n
    val sub = fn (Slice (whole, start, _), i) => sub (whole, Unchecked.add (start, i))
    val next = Unchecked.next
    val previous = Unchecked.previous
  end

  val length = Indexed.length
  fun isEmpty part = length part = 0
  fun sub (part, i) = (Bounds.checkIndex (i, length part); Indexed.sub (part, i))
end
