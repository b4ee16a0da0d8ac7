(* A variable under a constructor is generalized, whatever its type is made of. *)
datatype 'a tree = Leaf | Node of 'a tree * 'a list * ('a -> 'a)
fun size Leaf = 0 | size (Node (below, _, _)) = 1 + size below
fun show n = print (Int.toString n ^ "\n")

val Node (below, items, same) = Node (Node (Leaf, [], fn x => x), [], fn x => x)
val () = show (size (below : int tree) + size (below : string tree))
val () = show (length (1 :: items) + length ("a" :: "b" :: items))
val () = show (same 4 + String.size (same "four"))

fun rests () = let val _ :: rest = [[], []] in length ([1] :: rest) + length (["a"] :: rest) end
val () = show (rests ())
val () = show (let val Node (none, _, _) = Leaf in size (none : real tree) end handle Bind => ~1)
