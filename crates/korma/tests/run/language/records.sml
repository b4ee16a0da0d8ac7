(* Flexible records and overloading are resolved by the declarations that follow them. *)
fun show n = print (Int.toString n ^ "\n")

(* The fields that `...` leaves out may differ in type from use to use. *)
fun key {key, ...} = key
val () = show (key {key = 1, value = "one"} + key {key = 2, value = 2.0})
val () = print (key {key = "polymorphic\n", value = ()})

fun swapped r = {first = #second r, second = #first r}
fun twice r = swapped (swapped r)
val {first, second} = twice {first = 3, second = "three\n"}
val () = (show first; print second)

fun same (a, b) = #id a + 0 = #id b andalso a = b
val () = print (Bool.toString (same ({id = 1, tag = "a"}, {tag = "b", id = 1})) ^ "\n")

(* Fields are evaluated as they are written, whatever their labels. *)
val difference = op - {2 = (print "right "; 1), 1 = (print "left\n"; 5)}
val () = show difference

fun square x = x * x
val () = print (Real.toString (square 1.5) ^ "\n")
val byte = 0wxFF + 0w2
val () = print (Word8.toString byte ^ "\n")
val () = print (IntInf.toString (1000000000000 * 1000000000000) ^ "\n")
val () = print (Bool.toString ("abc" < "abd" andalso #"a" <= #"a") ^ "\n")
val () = app show (map #2 [(1, 10), (2, 20)] @ map ~ [abs ~7])
