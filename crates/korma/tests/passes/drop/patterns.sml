(* Parameters in tuples and clauses are dropped too. A function keeps one, and a function that two
   top-level declarations use stays outside both. *)
local
  fun scale (_, []) = []
    | scale (factor, x :: xs) = factor * x :: scale (factor, xs)
  fun only x = x + 1
  fun shared n = n * 2
in
  fun scaleAll (k, xs) = scale (k, shared 1 :: xs)
  fun successor n = only n + shared n
end

val () = print (Int.toString (foldl op + 0 (scaleAll (3, [1, 2])) + successor 1) ^ "\n")
