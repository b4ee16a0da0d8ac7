structure Word32 = Unsigned (type word = Primitive.word32 val wordSize = 32)
