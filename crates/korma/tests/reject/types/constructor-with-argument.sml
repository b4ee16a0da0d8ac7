datatype tree = Leaf | Node of tree * int * tree
fun size (Leaf _) = 0
  | size (Node (left, right)) = size left + size right
