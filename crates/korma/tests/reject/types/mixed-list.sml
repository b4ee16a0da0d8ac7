val row = [1, "two", 3]
