fun last [] = "empty"
  | last [x : int] = x
  | last (_ :: rest) = last rest
