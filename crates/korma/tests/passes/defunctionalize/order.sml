(* The apply function runs before `offset` is computed, so `shifted` reads that from a cell.
   `traced` is recursive through the apply function and is cloned; `first` stays polymorphic. *)
fun first (x, _) = x
val hook = ref (fn n => n + 1)
fun traced x = (print (Int.toString (!hook 0) ^ "\n"); x)

val offset = first (traced 40, "")
fun shifted n = n + offset
val () = hook := (fn n => (hook := shifted; size (traced "ab") + n))
val () = first (traced (), 0)
