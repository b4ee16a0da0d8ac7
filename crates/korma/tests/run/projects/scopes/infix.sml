val grouped = 10 -- 4 -- 3

infix 7 times
fun a times b = a * b : int

structure List = struct val mine = "the extensions leave my List alone\n" end
