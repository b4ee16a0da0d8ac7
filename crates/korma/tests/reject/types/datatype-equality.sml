datatype shape = Point | Circle of real
fun isPoint shape = shape = Point
