fun span (start, end) = start
val type = "text"
fun compose f o = f
