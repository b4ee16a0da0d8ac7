structure Int32 = FixedInteger (type int = Primitive.int32 val precision = 32)
