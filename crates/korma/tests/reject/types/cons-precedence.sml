fun sum [] = 0
  | sum (x :: xs) = x + sum xs
fun sumWith (x : int) xs = sum x::xs
