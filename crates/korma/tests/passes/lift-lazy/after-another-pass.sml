(* pass: simplify,lift-lazy
   What is bound before a function must not go to a copy of its `let` that an earlier pass left. *)
fun count (low, high) =
  let
    fun wrap k = let fun loop n = if n = 0 orelse low > high then k else loop (n - 1) + 1 in loop k + loop 1 end
  in
    wrap 3
  end

val () = print (Int.toString (count (1, 2) + count (2, 1)) ^ "\n")
