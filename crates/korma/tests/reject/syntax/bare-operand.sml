val n = 1 + if true then 2 else 3
val doubled = map fn x => 2 * x
