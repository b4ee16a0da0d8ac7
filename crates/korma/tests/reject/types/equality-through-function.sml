fun member x xs = List.exists (fn y => y = x) xs
val found = member 1.5 [1.0, 1.5]
