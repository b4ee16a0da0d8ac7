(* env: KORMA_MAX_HEAP=4g *)
(* The C library's heap grows toward the nursery, and none of it may pass for young. The arrays take
   2 GB of addresses, of which little is touched. *)
fun make i =
  let val array = Unsafe.Word8Array.create 100000
  in Word8Array.update (array, 0, Word8.fromInt i); array end
val arrays = List.tabulate (20000, make)
val () = MLton.GC.collect ()
fun check (array, (i, intact)) = (i + 1, intact andalso Word8Array.sub (array, 0) = Word8.fromInt i)
val () = print (Bool.toString (#2 (foldl check (0, true) arrays)) ^ "\n")
