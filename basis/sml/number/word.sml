structure Word =
  Unsigned
    (type word = word
     val wordSize =
       if (_prim "convert" : Primitive.word64 -> word) 0wx100000000 = 0w0 then 32 else 64)
