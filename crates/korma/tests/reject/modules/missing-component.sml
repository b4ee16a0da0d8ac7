signature STACK = sig
  type 'a t
  val empty : 'a t
  val isEmpty : 'a t -> bool
end

structure Stack : STACK = struct
  type 'a t = 'a list
  val empty = []
  val is_empty = null
end
