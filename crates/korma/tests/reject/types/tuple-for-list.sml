val count = length (1, 2, 3)
