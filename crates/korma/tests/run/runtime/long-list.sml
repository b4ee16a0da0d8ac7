(* A long list of computed elements is evaluated, and comes out, in order.
   env: KORMA_GC_STRESS=0 *)
val calls = ref 0
fun next n = (calls := !calls + 1; (Int.toString n, !calls - n))
val pairs =
  [ next 0, next 1, next 2, next 3, next 4, next 5, next 6, next 7, next 8, next 9
  , next 10, next 11, next 12, next 13, next 14, next 15, next 16, next 17, next 18, next 19
  , next 20, next 21, next 22, next 23, next 24, next 25, next 26, next 27, next 28, next 29
  , next 30, next 31, next 32, next 33, next 34, next 35, next 36, next 37, next 38, next 39
  , next 40, next 41, next 42, next 43, next 44, next 45, next 46, next 47, next 48, next 49
  , next 50, next 51, next 52, next 53, next 54, next 55, next 56, next 57, next 58, next 59
  , next 60, next 61, next 62, next 63, next 64, next 65, next 66, next 67, next 68, next 69 ]
val () = print (concat (map #1 pairs) ^ "\n")
val () = print (Bool.toString (List.all (fn (_, late) => late = 1) pairs) ^ "\n")
