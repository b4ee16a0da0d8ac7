fun last (_ @ [x]) = x
fun previous (n + 1) = n
