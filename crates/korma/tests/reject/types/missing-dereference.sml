val counter = ref 0
val () = counter := counter + 1
