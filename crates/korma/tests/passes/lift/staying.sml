(* A local exception holds back the functions that mention it and their callers, but not the
   functions inside them or beside them. *)
fun search (limit, xs) =
  let
    exception Found of int
    fun isBig x = x > limit
    and check x =
      let val report = fn y => x + y
      in if isBig x then raise Found (report 1) else () end
    fun checkAll ys = app check ys
  in
    (checkAll xs; 0) handle Found x => x
  end

val () = print (Int.toString (search (2, [1, 2, 3])) ^ "\n")
