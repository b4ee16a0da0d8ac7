fun add x y = x + y
val three = add (1, 2)
val doubled = map (fn x => 2 * x, [1, 2, 3])
