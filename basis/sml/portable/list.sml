structure List = struct open List ListFunctions end

val app = List.app
val map = List.map
val foldl = List.foldl
val foldr = List.foldr
