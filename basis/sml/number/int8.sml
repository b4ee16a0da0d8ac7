structure Int8 = FixedInteger (type int = Primitive.int8 val precision = 8)
