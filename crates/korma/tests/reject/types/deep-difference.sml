fun total (table : (string * int list) list) = length table
val prices = [("tea", [1.5, 2.0])]
val n = total prices
