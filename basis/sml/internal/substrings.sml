(* SUBSTRING, for characters of any width. A substring is a slice of a vector of characters. *)
functor Substrings
  (structure Ranges : RANGES
   structure Slice : MONO_VECTOR_SLICE
     where type elem = Ranges.char
     where type vector = Ranges.char vector
   (* The slice `(string, start, count)`, unchecked. *)
   val make : Slice.vector * int * int -> Slice.slice) =
struct
  open Slice

  type substring = slice
  type char = elem
  type string = vector

  val size = length
  val extract = slice
  val slice = subslice
  val string = vector
  val getc = getItem

  fun substring (text, start, count) = extract (text, start, SOME count)
  fun first text = if isEmpty text then NONE else SOME (sub (text, 0))
  fun concatWith separator pieces = Build.join base separator pieces
  fun explode text = foldr op :: [] text
  fun compare (left, right) = Ranges.compare (base left, base right)

  fun between (text, from, to) =
    let val (whole, start, _) = base text
    in make (whole, Unchecked.add (start, from), Unchecked.subtract (to, from))
    end

  structure Functions =
    TextFunctions
      (type text = substring
       type char = char
       type string = string
       open Unchecked
       val size = size
       fun sub (text, i) =
         let val (whole, start, _) = base text in Vector.sub (whole, add (start, i)) end
       val between = between
       val concat = Build.concat)
  open Functions

  (* A negative count is refused before the substring is given. *)
  fun trim keep count =
    if count < 0 then raise Subscript
    else fn text => keep (text, if count < size text then count else size text)

  fun triml count = trim (fn (text, n) => between (text, n, size text)) count
  fun trimr count = trim (fn (text, n) => between (text, 0, size text - n)) count

  fun cut (text, i) = (between (text, 0, i), between (text, i, size text))
  fun splitAt (text, i) = if i < 0 orelse i > size text then raise Subscript else cut (text, i)

  (* Whether `pattern` stands `offset spare` characters in, where `spare` are left beside it. *)
  fun standsAt offset pattern text =
    let
      val (whole, start, count) = base text
      val spare = Unchecked.subtract (count, Unchecked.Vector.length pattern)
      val at = Unchecked.add (start, offset spare)
    in
      spare >= 0 andalso Ranges.matches {pattern = pattern, text = whole, at = at}
    end

  fun isPrefix pattern text = standsAt (fn _ => 0) pattern text
  fun isSuffix pattern text = standsAt (fn spare => spare) pattern text
  fun isSubstring pattern text = Ranges.search (pattern, base text) >= 0

  fun position pattern text =
    let val offset = Ranges.search (pattern, base text)
    in cut (text, if offset < 0 then size text else offset)
    end

  fun span (left, right) =
    let
      val (whole, start, _) = base left
      val (other, from, count) = base right
      val stop = from + count
    in
      if start <= stop andalso whole = other then make (whole, start, stop - start) else raise Span
    end
end
