fun same (x : 'a, y : 'a) = x = y
