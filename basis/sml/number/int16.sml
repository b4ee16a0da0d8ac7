structure Int16 = FixedInteger (type int = Primitive.int16 val precision = 16)
