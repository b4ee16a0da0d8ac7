local
  structure Chars = TextSequences (type char = char)
in
  (* It comes first, so that messages call its type by this name. *)
  structure Substring : SUBSTRING =
    Substrings
      (structure Ranges = ByteRanges structure Slice = Chars.VectorSlice val make = Chars.slice)

  structure CharVector = Chars.Vector
  structure CharArray = Chars.Array
  structure CharVectorSlice = Chars.VectorSlice
  structure CharArraySlice = Chars.ArraySlice
end
