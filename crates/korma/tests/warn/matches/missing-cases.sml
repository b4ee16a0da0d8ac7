datatype suit = Clubs | Diamonds | Hearts | Spades
fun isRed Hearts = true
  | isRed Diamonds = true
fun zip ([], []) = []
  | zip (x :: xs, y :: ys) = (x, y) :: zip (xs, ys)
fun second xs = case xs of _ :: x :: _ => x | [] => 0
val digit = fn 0 => "zero" | 1 => "one"
fun owner {name = SOME name, age = _} = name
