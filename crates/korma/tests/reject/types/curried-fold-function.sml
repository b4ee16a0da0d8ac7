val total = foldl (fn x => fn sum => x + sum) 0 [1, 2, 3]
