signature INT_INF =
sig
  include INTEGER

  val divMod : int * int -> int * int
  val quotRem : int * int -> int * int
  val pow : int * Default.int -> int
  val log2 : int -> Default.int
  val orb : int * int -> int
  val xorb : int * int -> int
  val andb : int * int -> int
  val notb : int -> int
  val << : int * word -> int
  val ~>> : int * word -> int
end

structure IntInf : INT_INF =
struct
  structure Common =
    Integer (type int = Primitive.intInf type wide = Primitive.intInf val precision = NONE)

  open Common BigOperations
end

structure LargeInt : INTEGER = IntInf
