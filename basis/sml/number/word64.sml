structure Word64 = Unsigned (type word = Primitive.word64 val wordSize = 64)
structure LargeWord = Word64
structure SysWord = Word64
