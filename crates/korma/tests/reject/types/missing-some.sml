fun find [] = NONE
  | find ((x : int) :: _) = x
