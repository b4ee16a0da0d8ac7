val null = List.null
val hd = List.hd
val tl = List.tl
val length = List.length
val app = List.app
val map = List.map
val foldl = List.foldl
val foldr = List.foldr
