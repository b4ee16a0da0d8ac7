functor Tag (type label) = struct datatype tag = Tag of label end

structure Names : sig datatype tag = Tag of string end = Tag (type label = string)
