(* The characters, strings and substrings of any Basis, given by their first-order functions. *)

functor PortableChar (C : CHAR) =
struct
  open C

  fun scan getc source = Unescape.sml (chr, maxOrd) getc source
end

functor PortableString (structure C : CHAR structure S : STRING where type char = C.char) : STRING =
struct
  structure Indexed =
    PortableIndexed
      (type 'a sequence = S.string type 'a element = S.char val length = S.size val sub = S.sub)

  structure Characters =
    VectorFunctions
      (type 'a vector = S.string
       fun tabulate shape = S.implode (ListFunctions.tabulate shape)
       structure S = Indexed)

  structure Pieces =
    TextFunctions
      (type text = S.string
       fun between (text, start, stop) = S.substring (text, start, stop - start)
       open Indexed S)

  fun scanWith getc source = Unescape.string S.implode (C.chr, C.maxOrd) getc source

  open S Characters Pieces

  val scan = scanWith
end

functor PortableSubstring
  (structure S : STRING structure Sub : SUBSTRING where type string = S.string) : SUBSTRING =
struct
  structure Indexed =
    PortableIndexed
      (type 'a sequence = Sub.substring
       type 'a element = Sub.char
       val length = Sub.size
       val sub = Sub.sub)

  structure Characters = Traversal (Indexed)

  structure Pieces =
    TextFunctions
      (type text = Sub.substring
       fun between (text, start, stop) = Sub.slice (text, start, SOME (stop - start))
       open Indexed Sub
       val concat = S.concat)

  open Sub Characters Pieces
end
