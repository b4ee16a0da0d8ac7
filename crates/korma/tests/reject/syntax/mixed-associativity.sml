infix 5 ++
val xs = 1 :: [] ++ []
infix 10 --
