(* A lifted function takes the type variables that it mentions with it. *)
fun show n = print (Int.toString n ^ "\n")

fun pairWith (x : 'a) =
  let fun pair y = (x, y)
  in (pair 1, pair "one") end

(* `again` calls back into `depth`, so it cannot stay polymorphic beside it. *)
fun depth 0 = 0
  | depth n =
      let fun again x = (x, depth (n - 1))
      in #2 (again "a") + #1 (again 1) end

(* `alias` is polymorphic, so it must remain a value. *)
fun tagged n =
  let
    fun tag y = (n, y)
    val alias = tag
    val nothing = []
    fun lengths s = length (n :: nothing) + length (s :: "t" :: nothing)
    fun stays z = z :: nothing
  in
    #1 (alias 1) + #1 (alias true) + lengths "s" + length (stays 1) + length (stays "")
  end

val () = show (#1 (#2 (pairWith 5)) + depth 3 + tagged 2)
