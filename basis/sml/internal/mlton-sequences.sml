(* MLton's arrays and vectors. *)
structure MLtonArray : MLTON_ARRAY =
struct
  fun unfoldi (n, initial, step) =
    let
      val result = Build.allocate n
      fun loop (i, state) =
        if i >= n then (result, state)
        else
          let val (x, state) = step (i, state)
          in Unchecked.Array.update (result, i, x); loop (Unchecked.next i, state)
          end
    in
      loop (0, initial)
    end
end

structure MLtonVector : MLTON_VECTOR =
struct
  fun unfoldi arguments =
    let val (elements, state) = MLtonArray.unfoldi arguments
    in (Unchecked.Vector.freeze elements, state)
    end

  exception CreateAlreadyGotVector
  exception CreateVectorNotFull

  fun create n =
    let
      val elements = Build.allocate n
      val written = ref 0
      val frozen = ref false

      fun sub i = (Bounds.checkIndex (i, !written); Unchecked.Array.sub (elements, i))

      fun update (i, x) =
        ( if !frozen then raise Subscript
          else if i = !written andalso i < n then written := i + 1
          else Bounds.checkIndex (i, !written)
        ; Unchecked.Array.update (elements, i, x) )

      fun done () =
        if !frozen then raise CreateAlreadyGotVector
        else if !written < n then raise CreateVectorNotFull
        else (frozen := true; Unchecked.Vector.freeze elements)
    in
      {done = done, sub = sub, update = update}
    end
end

functor MLtonMonoArray (type array type elem) : MLTON_MONO_ARRAY =
struct
  type t = array
  type elem = elem

  val fromPoly = _prim "reinterpret" : elem Default.array -> t
  val toPoly = _prim "reinterpret" : t -> elem Default.array
end

functor MLtonMonoVector (type vector type elem) : MLTON_MONO_VECTOR =
struct
  type t = vector
  type elem = elem

  val fromPoly = _prim "reinterpret" : elem Default.vector -> t
  val toPoly = _prim "reinterpret" : t -> elem Default.vector
end
