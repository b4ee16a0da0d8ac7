signature STACK =
sig
  fun push : int -> unit
  val empty = []
end

structure Outer =
struct
  signature INNER = sig end
  val x = let structure L = List in 1 end
end

structure Plain = sig end
