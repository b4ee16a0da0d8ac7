fun initials (names : string list) : char list = map (fn s => substring (s, 0, 1)) names
