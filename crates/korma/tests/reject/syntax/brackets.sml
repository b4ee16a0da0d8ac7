val primes = [2; 3; 5]
val point = {x: 1, y: 2}
val pair = (1, 2,)
val total = (1 + (2 * 3)
val extra = (1 + 2))
