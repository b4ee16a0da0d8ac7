functor Set (Key : sig type t val compare : t * t -> order end) = struct
  fun same (a, b) = Key.compare (a, b) = EQUAL
end
structure Ints = Set (Int)
structure Words = Set (struct type t = string val compare = String.< end)
