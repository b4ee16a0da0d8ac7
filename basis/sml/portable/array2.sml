functor PortableMatrix
  (type 'a matrix
   type 'a element
   val array : int * int * 'a element -> 'a matrix
   val fromList : 'a element list list -> 'a matrix
   val dimensions : 'a matrix -> int * int
   val sub : 'a matrix * int * int -> 'a element
   val update : 'a matrix * int * int * 'a element -> unit) =
struct
  local
    structure Functions =
      MatrixFunctions
        (type 'a array = 'a matrix
         type 'a element = 'a element
         datatype traversal = datatype Array2.traversal
         val dimensions = dimensions
         val sub = sub
         val update = update
         fun next i : int = i + 1)
  in
    open Functions
  end

  (* With no element at hand only `fromList` can make an array, so one of no rows has no columns. *)
  fun tabulate order (rows, columns, f) =
    if rows < 0 orelse columns < 0 then raise Size
    else if rows = 0 orelse columns = 0 then fromList (ListFunctions.tabulate (rows, fn _ => []))
    else
      let
        val matrix = array (rows, columns, f (0, 0))
        fun fill (0, 0, ()) = ()
          | fill (i, j, ()) = update (matrix, i, j, f (i, j))
      in
        foldIndices order fill () ((0, rows), (0, columns));
        matrix
      end
end

functor PortableArray2 (A : MONO_ARRAY2) : MONO_ARRAY2 =
struct
  structure Functions = PortableMatrix (type 'a matrix = A.array type 'a element = A.elem open A)
  open A Functions
end

structure Array2 : ARRAY2 =
struct
  structure Functions =
    PortableMatrix (type 'a matrix = 'a Array2.array type 'a element = 'a open Array2)
  open Array2 Functions
end
