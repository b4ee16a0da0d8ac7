val width = "wide" * 2
val area = width * 3
val label = width ^ "cm"
val height : int = true

(* The body says nothing reliable of `item`, but `count` is declared. *)
fun repeat (item, count : int) = if count = 0 then item ^ 1 else item
val fine = repeat ([1], 2)
val wrong = repeat ("a", "b")
