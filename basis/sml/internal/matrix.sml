(* Array2, with its representation in view. *)
structure Matrix =
struct
  (* The elements lie row after row. *)
  type 'a array = {elements : 'a Default.array, rows : int, columns : int}
  type 'a region = {base : 'a array, row : int, col : int, nrows : int option, ncols : int option}
  datatype traversal = RowMajor | ColMajor

  fun nRows ({rows, ...} : 'a array) = rows
  fun nCols ({columns, ...} : 'a array) = columns
  fun dimensions matrix = (nRows matrix, nCols matrix)

  (* Multiplies as words do, with no check: every position within an array fits. *)
  fun position (matrix, i : int, j) =
    let fun bits n : Primitive.word64 = Convert.wrap n
    in Unchecked.add (Convert.wrap (bits i * bits (nCols matrix)), j)
    end

  fun read (matrix : 'a array, i, j) =
    Unchecked.Array.sub (#elements matrix, position (matrix, i, j))

  fun write (matrix : 'a array, i, j, x) =
    Unchecked.Array.update (#elements matrix, position (matrix, i, j), x)

  fun check (matrix, i, j) =
    (Bounds.checkIndex (i, nRows matrix); Bounds.checkIndex (j, nCols matrix))
  fun sub (matrix, i, j) = (check (matrix, i, j); read (matrix, i, j))
  fun update (matrix, i, j, x) = (check (matrix, i, j); write (matrix, i, j, x))

  structure Functions =
    MatrixFunctions
      (type 'a array = 'a array
       type 'a element = 'a
       datatype traversal = datatype traversal
       val dimensions = dimensions
       val sub = read
       val update = write
       val next = Unchecked.next)
  open Functions

  fun make elements (rows, columns) : 'a array =
    if rows < 0 orelse columns < 0 then raise Size
    else if columns > 0 andalso rows > Bounds.maxLen div columns then raise Size
    else {elements = elements (rows * columns), rows = rows, columns = columns}

  fun array (rows, columns, x) = make (fn n => Build.array (n, x)) (rows, columns)

  fun tabulate order (rows, columns, f) =
    let
      val matrix = make Build.allocate (rows, columns)
      fun fill (i, j, ()) = write (matrix, i, j, f (i, j))
    in
      foldIndices order fill () ((0, rows), (0, columns));
      matrix
    end

  fun fromList lists =
    let
      val columns = case lists of [] => 0 | first :: _ => List.length first
      fun elements _ =
        if List.all (fn xs => List.length xs = columns) lists then
          Build.fromList (List.concat lists)
        else
          raise Size
    in
      make elements (List.length lists, columns)
    end

  fun row (matrix : 'a array, i) =
    ( Bounds.checkIndex (i, nRows matrix)
    ; Build.snapshot (#elements matrix, position (matrix, i, 0), nCols matrix) )

  fun column (matrix, j) =
    ( Bounds.checkIndex (j, nCols matrix)
    ; Build.tabulateVector (nRows matrix, fn i => read (matrix, i, j)) )

  fun copy {src as {base, ...} : 'a region, dst : 'a array, dst_row, dst_col} =
    let
      val ((top, bottom), (left, right)) = limits src
      val (height, width) = (bottom - top, right - left)
      fun copyRow i =
        Unchecked.Array.copy
          ( #elements dst, position (dst, dst_row + i, dst_col)
          , #elements base, position (base, top + i, left), width )
      fun downwards i = if i < height then (copyRow i; downwards (i + 1)) else ()
      fun upwards i = if i >= 0 then (copyRow i; upwards (i - 1)) else ()
    in
      Bounds.checkRange (dst_row, height, nRows dst);
      Bounds.checkRange (dst_col, width, nCols dst);
      (* Where the regions overlap, a row is copied before it is overwritten. *)
      if dst_row <= top then downwards 0 else upwards (height - 1)
    end
end
