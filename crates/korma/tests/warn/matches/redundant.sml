fun factorial n = n * factorial (n - 1)
  | factorial 0 = 1
fun both (true, _) = 1
  | both (false, _) = 2
  | both (_, true) = 3
