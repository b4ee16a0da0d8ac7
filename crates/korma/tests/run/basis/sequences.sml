(* Vectors, arrays, their slices, Array2 and the monomorphic families. *)
fun items foldr xs =
  "<" ^ String.concatWith " " (foldr (fn (x, r) => Int.toString x :: r) [] xs) ^ ">"
val vec = items Vector.foldr
val arr = items Array.foldr
fun report (label, results) =
  let fun outcome f = f () handle Subscript => "Subscript" | Size => "Size"
  in print (concat (label :: map (fn f => " " ^ outcome f) results) ^ "\n")
  end
fun digits () = Array.tabulate (6, fn i => i)
fun after change = let val a = digits () in change a; arr a end
fun indices (i, x, text) = text ^ Int.toString i ^ "=" ^ Int.toString x ^ ";"
val v = vector [10, 11, 12, 13]
val huge = getOpt (Int.maxInt, 2000000000)

val () = app report
  [ ("make", [ fn () => vec (Vector.tabulate (~1, fn i => i)), fn () => arr (Array.array (~1, 0))
             , fn () => vec (Vector.concat [v, vector [], v]), fn () => arr (Array.fromList [])
             , fn () => Bool.toString (Array.fromList [] = (Array.fromList [] : int array)) ])
  , ("fill", map (fn n => fn () => Int.toString (Array.foldl op + 0 (Array.array (n, 3))))
               [0, 1, 64, 65, 2049, 10000])
  , ("sub", map (fn i => fn () => Int.toString (Vector.sub (v, i))) [~1, 0, 3, 4, huge])
  , ("update", [ fn () => vec (Vector.update (v, 1, 0)) ^ vec v
               , fn () => vec (Vector.update (v, 4, 0))
               , fn () => after (fn a => Array.update (a, 6, 0)) ])
  , ("walk", [ fn () => Vector.foldli indices "" v, fn () => Vector.foldri indices "" v
             , fn () => vec (Vector.mapi op * v), fn () => after (Array.modifyi op +)
             , fn () => Int.toString (#1 (valOf (Vector.findi (fn (_, x) => x > 11) v)))
             , fn () => Bool.toString (Vector.all (fn x => x > 10) v)
             , fn () => Bool.toString (Vector.collate Int.compare (v, vector [10, 11]) = GREATER) ])
  , ("copyVec", map (fn i => fn () => after (fn a => Array.copyVec {src = v, dst = a, di = i}))
                  [~1, 0, 2, 3, huge])
  , ("overlap", map (fn (from, to) => fn () => after (fn a =>
                  ArraySlice.copy {src = ArraySlice.slice (a, from, SOME 4), dst = a, di = to}))
                  [(0, 2), (2, 0), (1, 1), (1, 3)])
  , ("slice", map (fn (i, n) => fn () =>
                vec (VectorSlice.vector
                    (VectorSlice.subslice (VectorSlice.slice (v, 1, NONE), i, n))))
                [(0, NONE), (3, NONE), (4, NONE), (1, SOME 2), (1, SOME 3), (huge, SOME huge)])
  , ("slices", let val s = VectorSlice.slice (v, 1, SOME 2) in
      [ fn () => VectorSlice.foldli indices "" s, fn () => vec (VectorSlice.mapi op + s)
      , fn () => vec (VectorSlice.concat [s, #2 (valOf (VectorSlice.getItem s))])
      , fn () => Int.toString (VectorSlice.sub (s, 2))
      , fn () => after (fn a => ArraySlice.modifyi #1 (ArraySlice.slice (a, 3, NONE)))
      , fn () => after (fn a => ArraySlice.copyVec {src = s, dst = a, di = 4}) ] end) ]

fun grid () = Array2.tabulate Array2.ColMajor (3, 3, fn (i, j) => 10 * i + j)
fun rows m = concat (List.tabulate (Array2.nRows m, fn i => vec (Array2.row (m, i))))
fun corner (m, i, j, n) = {base = m, row = i, col = j, nrows = n, ncols = n}
fun cell (i, j, x, text) = text ^ indices (i * 3 + j, x, "")
val () = app report
  [ ("Array2", [ fn () => rows (Array2.fromList [[1, 2], [3, 4]])
               , fn () => rows (Array2.fromList [[1], []])
               , fn () => rows (Array2.array (huge, huge, 0))
               , fn () => rows (Array2.array (2, 0, 0))
               , fn () => vec (Array2.column (grid (), 2))
               , fn () => vec (Array2.column (grid (), 3))
               , fn () => Int.toString (Array2.sub (grid (), 0, 3)) ])
  , ("regions", map (fn (order, n) => fn () =>
      Array2.foldi order cell "" (corner (grid (), 1, 1, n)))
                  [(Array2.RowMajor, NONE), (Array2.ColMajor, NONE), (Array2.RowMajor, SOME 3)])
  , ("move", map (fn (from, to) => fn () =>
      let val m = grid ()
      in Array2.copy {src = corner (m, from, from, SOME 2), dst = m, dst_row = to, dst_col = to};
         rows m
      end) [(0, 1), (1, 0), (0, 2)]) ]

val bytes = Word8Array.tabulate (9, fn i => Word8.fromInt (0xF8 - i))
val () = app report
  [ ("mono", [ fn () => CharArray.vector (CharArray.array (70, #"x"))
             , fn () => Int.toString (round (RealArray.foldl op + 0.0 (RealArray.array (4, 0.5))))
             , fn () => Bool.toString (Word8Array.vector bytes = Word8Array.vector bytes)
             , fn () => items IntVector.foldr (IntArray2.row (IntArray2.array (1, 2, 7), 0))
             , fn () => Word8.toString (Unsafe.Word8Array.sub (bytes, 8)) ])
  , ("pack", map (fn (read, i) => fn () => LargeWord.toString (read (bytes, i)))
      [ (PackWord16Big.subArr, 3), (PackWord16Little.subArrX, 1), (PackWord16Big.subArr, 4)
      , (PackWord32Big.subArrX, 1), (PackWord32Little.subArr, 0), (PackWord32Big.subArr, ~1)
      , (PackWord64Big.subArr, 0), (PackWord64Little.subArr, 0), (PackWord64Big.subArr, huge) ])
  , ("store", [fn () => ( PackWord32Big.update (bytes, 1, 0wxAA01020304)
                        ; LargeWord.toString
                            (PackWord64Little.subVec (Word8Array.vector bytes, 0)) )]) ]
