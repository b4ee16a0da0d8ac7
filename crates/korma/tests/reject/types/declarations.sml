fun 'a outer (x : 'a) = let fun 'a inner y = y in x end
val x = 1 and x = 2
fun first (NONE as whole) = whole
exception Missing = NONE
fun zero 0 : int = 0
  | zero _ : real = 0.0
