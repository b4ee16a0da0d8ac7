(*
pass: lift,drop
*)
(* Dropping finds the nesting again, and the type variables that lifting added go away. *)
fun show n = print (Int.toString n ^ "\n")

fun walk (a, b, n) =
  let
    fun ping i = if i = 0 then a else pong (i - 1)
    and pong i = if i = 0 then b else ping (i - 1)
  in
    ping n + pong n
  end

fun nest base =
  let
    fun outer i =
      let fun inner j = if j = 0 then outer (i - 1) else i + inner (j - 1)
      in if i = 0 then base else inner 2 end
  in
    outer 3
  end

fun pairAll x ys =
  let
    val xs = [x]
    fun pair y = (xs, y)
  in
    (map pair ys, pair "one")
  end

val () = app show [walk (1, 2, 3), nest 500, length (#1 (pairAll true [1, 2]))]
