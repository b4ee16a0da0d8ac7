val below = -1
fun negate x = -x
