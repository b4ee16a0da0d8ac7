abstype set = Set of int list
with
  fun singleton x = Set [x]
end
val same = singleton 1 = singleton 1
