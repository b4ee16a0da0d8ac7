fun isEmpty [] = true
  | isEmpty (SOME _) = false
