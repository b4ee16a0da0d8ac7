datatype colour = Red | Green
fun isRed colour = colour = Red
datatype colour = Red | Green | Blue
val answer = isRed Blue
