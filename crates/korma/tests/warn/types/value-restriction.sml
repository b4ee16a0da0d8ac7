val reverse = foldl op:: []
val log = ref []
val () = log := ["a later use decides the type"]
