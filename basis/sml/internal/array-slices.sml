(* ArraySlice, with its representation in view. *)
structure ArraySlices =
struct
  structure Common = Slices (type 'a sequence = 'a array open Unchecked.Array)
  open Common

  fun write (Slice (whole, start, _), i, x) =
    Unchecked.Array.update (whole, Unchecked.add (start, i), x)

  fun update (part, i, x) = (Bounds.checkIndex (i, length part); write (part, i, x))
  fun vector part = Build.snapshot (base part)
  fun copy {src, dst, di} = Bounds.copy Unchecked.Array.copy (dst, di, base src)

  structure Functions = ArrayFunctions (structure S = Indexed val update = write)
  open Functions
end
