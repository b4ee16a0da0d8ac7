val point = {x = 1, y = 2}
val x = point.x
