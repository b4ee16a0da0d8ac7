fun describe (age : int) = "You are " ^ age
val () = print 42
