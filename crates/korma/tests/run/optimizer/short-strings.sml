(* Strings are compared a word at a time, whatever lies after their ends. Each pair of lengths around
   a word, with a difference at each place, must agree with the order of the lists of characters.
   stress: 16k *)
val unknown = length (CommandLine.arguments ())

(* Cut from a longer string, after garbage that fills the words it will lie in. *)
fun make (size, place, c) =
  let val long = CharVector.tabulate (24, fn i => if i = place then c else #"m")
  in String.substring (long ^ "\255", unknown, size) end

val sizes = List.tabulate (12, fn i => i)
val strings =
  List.concat (map (fn size =>
    List.concat (List.tabulate (size + 1, fn place =>
      map (fn c => make (size, place, c)) [#"\000", #"l", #"\237"]))) sizes)

fun agrees a b =
  let val order = List.collate Char.compare (explode a, explode b)
  in
    (a = b) = (order = EQUAL) andalso (a < b) = (order = LESS) andalso (a >= b) = (order <> LESS)
    andalso (a > b) = (order = GREATER) andalso (Byte.stringToBytes a = Byte.stringToBytes b) = (a = b)
  end
val () = print (Bool.toString (List.all (fn a => List.all (agrees a) strings) strings) ^ "\n")

fun literal "" = 1 | literal "m" = 2 | literal "mmmmmmml" = 3 | literal "mmmmmmmml" = 4 | literal _ = 0
val () = print (concat (map Int.toString (List.filter (fn n => n > 0) (map literal strings))) ^ "\n")
