(* A function is passed by its bare name only while its variables are in scope. *)
fun show n = print (Int.toString n ^ "\n")
datatype box = Box of int -> int

fun inList (x, y) =
  let
    fun addX n = n + x
    fun timesY n = n * y
    fun chain ([], n) = n
      | chain (f :: fs, n) = chain (fs, f n)
  in
    chain ([addX, timesY, fn n => n - 1], 1)
  end

fun inDatatype x = let fun boxed n = n + x in case Box boxed of Box f => f 1 end
fun toTheBasis x = let fun mapped n = n + x in hd (map mapped [1]) end

(* Each `step` has its own `n`, which the caller of the older one does not know. *)
fun stack (0, older) = older 0
  | stack (n, older) = let fun step k = older (10 * k + n) in stack (n - 1, step) end

val () = app show [inList (2, 5), inDatatype 3, toTheBasis 4, stack (3, fn k => k)]
