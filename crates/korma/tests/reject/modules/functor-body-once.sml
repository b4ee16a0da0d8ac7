functor Show (type t val item : t) = struct val text = "item " ^ item end
structure A = Show (type t = int val item = 1)
structure B = Show (type t = string val item = "one")
