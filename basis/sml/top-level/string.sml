val concat : string list -> string = Build.concat
val explode : string -> char list = Build.explode
val implode : char list -> string = Build.vectorOfList
val str : char -> string = Build.singleton
