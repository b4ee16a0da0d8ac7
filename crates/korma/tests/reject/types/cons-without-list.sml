val pair = 1 :: 2
