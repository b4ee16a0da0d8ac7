(* A functor's datatype meets specifications that have equality by the functor's argument. *)
functor Tree (type label) =
struct
  datatype 'a tree = Leaf of 'a | Node of label * 'a forest
  and 'a forest = Trees of 'a tree list
end

signature NAMED =
sig
  datatype 'a tree = Leaf of 'a | Node of string * 'a forest
  and 'a forest = Trees of 'a tree list
end

structure Named = Tree (type label = string)
structure Sealed :> NAMED = Named

functor Compare (T : NAMED) =
struct
  fun node (name, n : int) = T.Node (name, T.Trees [T.Leaf n])
  val results = [node ("a", 1) = node ("a", 1), node ("a", 1) = node ("b", 1)]
end

structure Compared = Compare (Named)

val results = Compared.results @ [Sealed.Leaf 1 = Sealed.Leaf 2]
val () = print (String.concatWith " " (map Bool.toString results) ^ "\n")
