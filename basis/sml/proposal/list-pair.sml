structure ListPair =
struct
  open ListPair

  local
    fun indexedLeft fold f initial lists =
      let
        fun step (x, y, (i, result)) = (i + 1, f (i, x, y, result))
        val (_, result) = fold step (0, initial) lists
      in
        result
      end

    (* Folds over the pairs, once they have been numbered from the left. *)
    fun indexedRight fold f initial lists =
      List.foldl (fn ((i, x, y), result) => f (i, x, y, result)) initial
        (indexedLeft fold (fn (i, x, y, seen) => (i, x, y) :: seen) [] lists)

    fun select fold f lists =
      let fun step (i, x, y, kept) = case f (i, x, y) of SOME z => z :: kept | NONE => kept
      in rev (indexedLeft fold step [] lists)
      end
  in
    fun foldli f = indexedLeft foldl f
    fun foldliEq f = indexedLeft foldlEq f
    fun foldri f = indexedRight foldl f
    fun foldriEq f = indexedRight foldlEq f
    fun mapPartiali f = select foldl f
    fun mapPartialiEq f = select foldlEq f
  end

  fun appi f = foldli (fn (i, x, y, ()) => f (i, x, y)) ()
  fun appiEq f = foldliEq (fn (i, x, y, ()) => f (i, x, y)) ()
  fun mapi f = mapPartiali (fn item => SOME (f item))
  fun mapiEq f = mapPartialiEq (fn item => SOME (f item))
  fun mapPartial f = mapPartiali (fn (_, x, y) => f (x, y))
  fun mapPartialEq f = mapPartialiEq (fn (_, x, y) => f (x, y))
end
