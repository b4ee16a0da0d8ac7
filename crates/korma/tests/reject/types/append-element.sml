val more = 0 @ [1, 2]
val most = [1, 2] @ 3
