val add x y = x + y
fun answer = 42
