structure PackReal32Big =
  PackReal (type real = Primitive.real32 type word = Word32.word structure Pack = PackWord32Big)
structure PackReal32Little =
  PackReal (type real = Primitive.real32 type word = Word32.word structure Pack = PackWord32Little)
structure PackReal32Host = PackReal32Little

structure PackReal64Big =
  PackReal (type real = Primitive.real64 type word = Word64.word structure Pack = PackWord64Big)
structure PackReal64Little =
  PackReal (type real = Primitive.real64 type word = Word64.word structure Pack = PackWord64Little)
structure PackReal64Host = PackReal64Little

structure PackRealBig = PackReal64Big
structure PackRealLittle = PackReal64Little
structure PackRealHost = PackReal64Host
structure PackLargeRealBig = PackReal64Big
structure PackLargeRealLittle = PackReal64Little
structure PackLargeRealHost = PackReal64Host
