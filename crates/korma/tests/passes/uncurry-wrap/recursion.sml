(* A wrapper stays in the group that applies it in part, and follows the group otherwise. *)
fun show n = print (Int.toString n ^ "\n")
datatype 'a tree = Node of 'a * 'a tree list

fun sum weigh (Node (x, children)) = foldl op + (weigh x) (map (sum weigh) children)
val () = show (sum size (Node ("ab", [Node ("c", [])])) + sum abs (Node (~4, [])))

fun ++ a b = a + b : int
val () = show (++ 1 2 + hd (map (++ 3) [4]))

val pick = fn x => fn _ => x
val () = show (pick 1 "unused" + hd (map (pick 2) [()]))
