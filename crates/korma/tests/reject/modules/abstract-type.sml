structure Stack :> sig type t val empty : t end = struct
  type t = int list
  val empty = []
end
val depth = length Stack.empty
val isNew = Stack.empty = Stack.empty
