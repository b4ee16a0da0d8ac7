structure Int64 = FixedInteger (type int = Primitive.int64 val precision = 64)
structure FixedInt = Int64
structure Position = Int64
