infixr 6 --
fun a -- b = a - b : int
