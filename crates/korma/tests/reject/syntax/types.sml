type colour = Red | Green
datatype shape = Circle real
datatype tree 'a = Leaf
val pair : (int, string) = (1, "one")
val numbers : [int] = []
