fun head [] = raise "empty list"
  | head (x :: _) = x
