fun add x y = x + y
val () = print (Int.toString (add 1))
