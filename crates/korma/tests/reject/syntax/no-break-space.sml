val x = 1
