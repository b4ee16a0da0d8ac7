structure Word8 = Unsigned (type word = Primitive.word8 val wordSize = 8)
