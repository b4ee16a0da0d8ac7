val greeting = "hello";
use "used/outer.sml";
val () = print (greeting +++ "again\n")
val _ = use ("used/inner.sml")
