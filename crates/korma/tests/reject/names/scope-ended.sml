fun area r = let val squared = r * r in 3 * squared end
val check = squared
