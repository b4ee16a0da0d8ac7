val primes = [2, 3, 5]
val third = primes[2]
