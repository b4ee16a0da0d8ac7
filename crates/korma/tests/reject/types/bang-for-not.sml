fun isFull xs = !(null xs)
