(* The vectors, arrays and slices of one type of element. They are the polymorphic ones under other
   names, so a family adds no code. *)
signature MONO_SEQUENCES =
sig
  structure Vector : MONO_VECTOR
  structure Array : MONO_ARRAY where type elem = Vector.elem where type vector = Vector.vector
  structure VectorSlice : MONO_VECTOR_SLICE
    where type elem = Vector.elem
    where type vector = Vector.vector
  structure ArraySlice : MONO_ARRAY_SLICE
    where type elem = Vector.elem
    where type vector = Vector.vector
    where type array = Array.array
    where type vector_slice = VectorSlice.slice

  (* The slice `(vector, start, count)`, unchecked. *)
  val slice : Vector.vector * int * int -> VectorSlice.slice
end

functor TransparentSequences (type elem) =
struct
  structure Types =
  struct
    type elem = elem
    type vector = elem vector
    type array = elem array
    type vector_slice = elem VectorSlices.slice
  end

  structure Vector = struct open Vector Types end
  structure Array = struct open Array Types end
  structure VectorSlice = struct open VectorSlices Types type slice = vector_slice end

  structure ArraySlice =
  struct
    open ArraySlices Types
    type slice = elem slice

    fun copyVec {src, dst, di} = Bounds.copy Unchecked.Vector.copy (dst, di, VectorSlices.base src)
  end

  val slice = VectorSlices.Slice
end

functor MonoSequences (type elem) :> MONO_SEQUENCES where type Vector.elem = elem =
  TransparentSequences (type elem = elem)

(* As in MLton, vectors admit equality where their elements do. *)
functor EqualitySequences (eqtype elem) :>
sig
  eqtype vector
  include MONO_SEQUENCES where type Vector.elem = elem where type Vector.vector = vector
end =
struct
  structure Family = TransparentSequences (type elem = elem)
  open Family

  type vector = elem vector
end

(* Vectors of characters are strings. *)
functor TextSequences (eqtype char) :>
  MONO_SEQUENCES where type Vector.elem = char where type Vector.vector = char vector =
  TransparentSequences (type elem = char)
