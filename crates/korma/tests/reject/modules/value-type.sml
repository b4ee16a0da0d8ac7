signature STACK = sig
  val push : 'a * 'a list -> 'a list
  val top : 'a list -> 'a option
end

structure Stack : STACK = struct
  fun push x stack = x :: stack
  fun top (x :: _) = x
    | top [] = raise Empty
end
