val real = Double.fromInt
val floor = Double.floor
val ceil = Double.ceil
val trunc = Double.trunc
val round = Double.round
