fun double (x : 'a) : int = x * 2
