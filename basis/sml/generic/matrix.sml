(* The higher-order functions of Array2 and of the monomorphic arrays of two dimensions. *)
functor MatrixFunctions
  (type 'a array
   type 'a element
   datatype traversal = RowMajor | ColMajor
   val dimensions : 'a array -> int * int
   (* These three need not check their results. *)
   val sub : 'a array * int * int -> 'a element
   val update : 'a array * int * int * 'a element -> unit
   val next : int -> int) =
struct
  local
    fun stop (start, wanted, length : int) =
      if start < 0 orelse start > length then raise Subscript
      else
        case wanted of
          NONE => length
        | SOME count =>
            if count < 0 orelse count > length - start then raise Subscript else start + count

    fun nested f initial ((outerStart, outerStop : int), (innerStart, innerStop : int)) =
      let
        fun inner (i, j, result) =
          if j < innerStop then inner (i, next j, f (i, j, result)) else result
        fun outer (i, result) =
          if i < outerStop then outer (next i, inner (i, innerStart, result)) else result
      in
        outer (outerStart, initial)
      end

    fun whole base = {base = base, row = 0, col = 0, nrows = NONE, ncols = NONE}
  in
    (* The rows and the columns of a region, each as a start and a stop. *)
    fun limits {base, row, col, nrows, ncols} =
      let val (rows, columns) = dimensions base
      in ((row, stop (row, nrows, rows)), (col, stop (col, ncols, columns)))
      end

    fun foldIndices RowMajor f initial (rows, columns) = nested f initial (rows, columns)
      | foldIndices ColMajor f initial (rows, columns) =
          nested (fn (j, i, result) => f (i, j, result)) initial (columns, rows)

    fun foldi order f initial (region as {base, row = _, col = _, nrows = _, ncols = _}) =
      foldIndices order (fn (i, j, result) => f (i, j, sub (base, i, j), result))
        initial (limits region)

    fun appi order f region = foldi order (fn (i, j, x, ()) => f (i, j, x)) () region

    fun modifyi order f (region as {base, row = _, col = _, nrows = _, ncols = _}) =
      appi order (fn (i, j, x) => update (base, i, j, f (i, j, x))) region

    fun fold order f initial base =
      foldi order (fn (_, _, x, result) => f (x, result)) initial (whole base)
    fun app order f base = appi order (fn (_, _, x) => f x) (whole base)
    fun modify order f base = modifyi order (fn (_, _, x) => f x) (whole base)
  end
end
