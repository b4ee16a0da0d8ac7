fun volume (width, height, depth) = width * height * depth
val box = volume (2, 3)
