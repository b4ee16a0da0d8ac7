fun area (r : float) : Real = r * r
