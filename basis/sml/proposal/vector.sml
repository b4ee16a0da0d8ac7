structure Vector =
struct
  open Vector

  fun toList source = foldr op :: [] source
  fun append (source, x) = concat [source, fromList [x]]
  fun prepend (x, source) = concat [fromList [x], source]
end
