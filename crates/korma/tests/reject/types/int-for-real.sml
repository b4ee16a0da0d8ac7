fun area (r : real) = Math.pi * r * r
val small = area 2
