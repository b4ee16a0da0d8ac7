fun twice f x = f (f x)
fun add m n = m + n
val () = print (Int.toString (twice (add 20) 2) ^ "\n")
