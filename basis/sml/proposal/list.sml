structure List =
struct
  open List

  fun foldli f initial xs =
    let
      fun loop (_, result, []) = result
        | loop (i, result, x :: xs) = loop (i + 1, f (i, x, result), xs)
    in
      loop (0, initial, xs)
    end

  fun foldri f initial xs =
    let
      fun loop (_, []) = initial
        | loop (i, x :: xs) = f (i, x, loop (i + 1, xs))
    in
      loop (0, xs)
    end

  fun mapPartiali f xs =
    let
      fun loop (_, []) = []
        | loop (i, x :: xs) =
            case f (i, x) of
              SOME y => y :: loop (i + 1, xs)
            | NONE => loop (i + 1, xs)
    in
      loop (0, xs)
    end

  fun findi wanted xs =
    let
      fun loop (_, []) = NONE
        | loop (i, x :: xs) = if wanted (i, x) then SOME (i, x) else loop (i + 1, xs)
    in
      loop (0, xs)
    end

  fun appi f xs = foldli (fn (i, x, ()) => f (i, x)) () xs
  fun mapi f xs = mapPartiali (fn item => SOME (f item)) xs

  fun revMapPartiali f xs =
    foldli (fn (i, x, ys) => case f (i, x) of SOME y => y :: ys | NONE => ys) [] xs

  fun revMapPartial f xs = revMapPartiali (fn (_, x) => f x) xs
  fun revMapi f xs = foldli (fn (i, x, ys) => f (i, x) :: ys) [] xs
  fun revMap f xs = foldl (fn (x, ys) => f x :: ys) [] xs

  fun concatMap f xs = concat (map f xs)
  fun concatMapi f xs = concat (mapi f xs)

  fun foldMapl combine f initial xs = foldl (fn (x, result) => combine (f x, result)) initial xs
  fun foldMapr combine f initial xs = foldr (fn (x, result) => combine (f x, result)) initial xs

  fun reduce _ identity [] = identity
    | reduce f _ (x :: xs) = foldl f x xs

  fun unfoldl step seed =
    case step seed of
      SOME (x, seed) => x :: unfoldl step seed
    | NONE => []

  fun unfoldr step seed = rev (unfoldl step seed)

  val sub = nth
  fun splitAt place = (take place, drop place)

  fun update (xs, i, x) =
    case splitAt (xs, i) of
      (front, _ :: back) => front @ x :: back
    | (_, []) => raise Subscript
end
