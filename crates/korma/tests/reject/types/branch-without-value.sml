fun safeDivide (a, b) = if b = 0 then print "cannot divide" else a div b
