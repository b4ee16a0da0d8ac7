local
  structure Chars = TextSequences (type char = char)
in
  structure CharVector = Chars.Vector
  structure CharArray = Chars.Array
  structure CharVectorSlice = Chars.VectorSlice
  structure CharArraySlice = Chars.ArraySlice

  structure Substring : SUBSTRING =
    Substrings
      (structure Ranges = ByteRanges structure Slice = CharVectorSlice val make = Chars.slice)
end
