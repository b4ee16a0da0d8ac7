structure Own : TALLY = Fresh ()

fun -- n = n + 1  (*) No longer infix.

do app (fn n => print (Int.toString n ^ "\n"))
     [First.next (), Same.next (), Own.next (), grouped, -- 2 times 5]
do print List.mine
do print (Bool.toString (MLton.eq (C_UShort.wordSize, 16)) ^ str (Unsafe.CharVector.sub ("\n", 0)))
