val flatten = foldr op@ []
val numbers = flatten [[1], [2]]
val words = flatten [["a"], ["b"]]
