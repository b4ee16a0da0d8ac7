val evens = filter (fn n => n mod 2 = 0) [1, 2, 3]
val root = sqrt 2.0
