val name = "world"
val () = print "Hello, " ^ name
