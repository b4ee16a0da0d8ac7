(* Comparing and searching ranges `(string, start, count)` that the caller has checked. *)
signature RANGES =
sig
  eqtype char
  type range = char vector * int * int

  val compare : range * range -> order
  (* Whether `pattern` stands at an index of a string that has room for it there. *)
  val matches : {pattern : char vector, text : char vector, at : int} -> bool
  (* The offset in the range at which a pattern first stands, or else -1. *)
  val search : char vector * range -> int
end

(* `compareBlocks` compares `count` characters of two strings, each from its own start. *)
functor Ranges
  (eqtype char
   val compareBlocks : char vector * int * char vector * int * int -> order
   val search : char vector * (char vector * int * int) -> int) : RANGES =
struct
  type char = char
  type range = char vector * int * int

  val search = search

  fun compare ((left, i, m : int), (right, j, n)) =
    case compareBlocks (left, i, right, j, if m < n then m else n) of
      EQUAL => if m < n then LESS else if m = n then EQUAL else GREATER
    | order => order

  fun matches {pattern, text, at} =
    compareBlocks (pattern, 0, text, at, Unchecked.Vector.length pattern) = EQUAL
end

structure Blocks :
sig
  (* Compares `count` characters of any width one by one, and ends with `equal ()`. *)
  val compare : (unit -> order) -> ''c vector * int * ''c vector * int * int -> order
end =
struct
  fun compare equal (left : ''c vector, i, right : ''c vector, j, count) =
    let
      fun loop k =
        if k >= count then equal ()
        else
          let
            val a = Unchecked.Vector.sub (left, Unchecked.add (i, k))
            val b = Unchecked.Vector.sub (right, Unchecked.add (j, k))
          in
            if a = b then loop (Unchecked.next k)
            else if (_prim "less" : ''c * ''c -> bool) (a, b) then LESS
            else GREATER
          end
    in
      loop 0
    end
end

structure ByteRanges =
  Ranges
    (type char = char
     type index = Primitive.int64
     fun index (i : int) : index = Convert.wrap i

     val compareBytes =
       _import "korma_bytes_compare" pure : string * index * string * index * index -> index;
     val searchBytes =
       _import "korma_bytes_search" pure : string * string * index * index -> index;

     (* Most strings differ within a few characters, for which a call of C is not worth while. *)
     fun compareBlocks (left, i, right, j, count) =
       let
         val few = if count <= 8 then count else 2
         fun remainder () =
           if few = count then EQUAL
           else
             let val sign = compareBytes (left, index i, right, index j, index count)
             in if sign < 0 then LESS else if sign = 0 then EQUAL else GREATER
             end
       in
         Blocks.compare remainder (left, i, right, j, few)
       end

     fun search (pattern, (text, start, count)) : int =
       Convert.wrap (searchBytes (pattern, text, index start, index count)))
