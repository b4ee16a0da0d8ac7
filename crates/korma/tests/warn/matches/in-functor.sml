functor Count (datatype t = Zero | More of t  exception Stop  exception Skip) = struct
  fun count Zero = 0
    | count (More t) = 1 + count t handle Stop => 0 | Skip => 1
  fun rest (More t) = t
end
datatype t = Zero | More of t
structure A = Count (datatype t = datatype t  exception Stop  exception Skip)
