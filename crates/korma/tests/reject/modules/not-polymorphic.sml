structure Lists : sig
  val largest : 'a list -> 'a
  val member : 'a * 'a list -> bool
  val identity : 'a list -> 'a list
end = struct
  fun largest xs = foldl Int.max 0 xs
  fun member (x, xs) = List.exists (fn y => x = y) xs
  val identity = map (fn x => x)
end
