functor Fresh () = struct datatype t = T end
structure A = Fresh ()
structure B = Fresh ()
val same = A.T = B.T
