(* The higher-order functions of ListPair. *)
functor ListPairFunctions (exception UnequalLengths) =
struct
  local
    (* With `exact`, lists that do not end together raise UnequalLengths. *)
    fun finish (_, [], []) = ()
      | finish (exact, _, _) = if exact then raise UnequalLengths else ()

    fun mapPairs exact f lists =
      let
        fun loop (x :: xs, y :: ys) = f (x, y) :: loop (xs, ys)
          | loop (xs, ys) = (finish (exact, xs, ys); [])
      in
        loop lists
      end

    fun foldLeft exact f initial (xs, ys) =
      let
        fun loop (result, x :: xs, y :: ys) = loop (f (x, y, result), xs, ys)
          | loop (result, xs, ys) = (finish (exact, xs, ys); result)
      in
        loop (initial, xs, ys)
      end

    fun foldRight exact f initial lists =
      let
        fun loop (x :: xs, y :: ys) = f (x, y, loop (xs, ys))
          | loop (xs, ys) = (finish (exact, xs, ys); initial)
      in
        loop lists
      end

    fun allPairs exact holds lists =
      let
        fun loop (x :: xs, y :: ys) = holds (x, y) andalso loop (xs, ys)
          | loop ([], []) = true
          | loop _ = not exact
      in
        loop lists
      end
  in
    fun map f lists = mapPairs false f lists
    fun mapEq f lists = mapPairs true f lists
    fun foldl f initial lists = foldLeft false f initial lists
    fun foldlEq f initial lists = foldLeft true f initial lists
    fun foldr f initial lists = foldRight false f initial lists
    fun foldrEq f initial lists = foldRight true f initial lists
    fun app f lists = foldl (fn (x, y, ()) => f (x, y)) () lists
    fun appEq f lists = foldlEq (fn (x, y, ()) => f (x, y)) () lists
    fun all holds lists = allPairs false holds lists
    fun allEq holds lists = allPairs true holds lists
    fun exists holds lists = not (all (fn pair => not (holds pair)) lists)
  end
end
