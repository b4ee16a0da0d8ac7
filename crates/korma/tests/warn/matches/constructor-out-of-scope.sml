structure Tree = struct datatype t = Leaf | Node of t * t end
fun isLeaf Leaf = true
  | isLeaf (Tree.Node _) = false
