functor ProposedVector (V : MONO_VECTOR) =
struct
  open V

  fun toList source = foldr op :: [] source
  fun append (source, x) = concat [source, fromList [x]]
  fun prepend (x, source) = concat [fromList [x], source]
end

functor ProposedArray
  (structure V : MONO_VECTOR
   structure A : MONO_ARRAY where type elem = V.elem) =
struct
  open A

  fun toList source = foldr op :: [] source
  fun fromVector source = tabulate (V.length source, fn i => V.sub (source, i))
  val toVector = vector
end
