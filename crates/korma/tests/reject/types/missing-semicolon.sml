fun main () =
  ( print "first\n"
    print "second\n"
  )
