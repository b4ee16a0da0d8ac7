fun inRange n = if n > 0 and n < 10 then "yes" else "no"
