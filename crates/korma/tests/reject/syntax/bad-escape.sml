val folder = "C:\Programs"
