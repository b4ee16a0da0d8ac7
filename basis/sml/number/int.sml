structure Int : INTEGER =
  Integer
    (type int = int
     type wide = int
     val precision =
       if Convert.intHolds 65 then NONE else if Convert.intHolds 64 then SOME 64 else SOME 32)
