(* The sequences of any Basis, given by their first-order functions. *)

functor PortableIndexed
  (type 'a sequence
   type 'a element
   val length : 'a sequence -> int
   val sub : 'a sequence * int -> 'a element) : INDEXED =
struct
  type 'a sequence = 'a sequence
  type 'a element = 'a element

  val length = length
  val sub = sub
  fun next i : int = i + 1
  fun previous i : int = i - 1
end

structure PortableTabulation =
struct
  fun elements (n, maxLen : int, f) =
    if n > maxLen then raise Size else ListFunctions.tabulate (n, f)
end

functor PortableVector (V : MONO_VECTOR) =
struct
  open V

  fun tabulate (n, f) = fromList (PortableTabulation.elements (n, maxLen, f))

  local
    structure Functions =
      VectorFunctions
        (structure S = PortableIndexed (type 'a sequence = vector type 'a element = elem open V)
         type 'a vector = vector
         val tabulate = tabulate)
  in
    open Functions
  end
end

functor PortableArray (A : MONO_ARRAY) =
struct
  open A

  fun tabulate (n, f) = fromList (PortableTabulation.elements (n, maxLen, f))

  local
    structure Functions =
      ArrayFunctions
        (structure S = PortableIndexed (type 'a sequence = array type 'a element = elem open A)
         val update = update)
  in
    open Functions
  end
end

functor PortableVectorSlice
  (structure V : MONO_VECTOR
   structure Slice : MONO_VECTOR_SLICE where type elem = V.elem where type vector = V.vector) =
struct
  open Slice

  local
    structure Functions =
      VectorFunctions
        (structure S = PortableIndexed (type 'a sequence = slice type 'a element = elem open Slice)
         type 'a vector = vector
         val tabulate = V.tabulate)
  in
    open Functions
  end
end

functor PortableArraySlice (Slice : MONO_ARRAY_SLICE) =
struct
  open Slice

  local
    structure Functions =
      ArrayFunctions
        (structure S = PortableIndexed (type 'a sequence = slice type 'a element = elem open Slice)
         val update = update)
  in
    open Functions
  end
end
