val total = 0
val () = total := 5
