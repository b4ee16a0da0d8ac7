val numbers = [1, 2, 3]
val count = lenght numbers + lenght numbers
