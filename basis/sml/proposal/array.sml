structure Array =
struct
  open Array

  fun toList source = foldr op :: [] source
  fun fromVector source = tabulate (Vector.length source, fn i => Vector.sub (source, i))
  val toVector = vector
end
