fun half (n : int) = n / 2
fun share (price : real) = price div 2.0
