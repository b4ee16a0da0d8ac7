fun push (stack : int list, x : int) = stack :: x
