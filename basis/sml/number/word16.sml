structure Word16 = Unsigned (type word = Primitive.word16 val wordSize = 16)
