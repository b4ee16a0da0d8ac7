fun warn quiet = if not quiet then print "careful\n"
val next = 1
