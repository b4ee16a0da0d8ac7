fun answer () = 42
val doubled = 2 * answer
