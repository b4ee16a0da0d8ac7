fun first pair = #1 pair
