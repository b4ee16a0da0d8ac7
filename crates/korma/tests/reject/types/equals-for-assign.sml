val done = ref false
fun finish () = done = true
