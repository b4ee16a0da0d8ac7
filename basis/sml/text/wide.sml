(* Text of 32-bit characters, whose codes are those of Unicode. *)
local
  type wide = Primitive.char32
  val maxOrd = 0x10FFFF

  fun compareBlocks blocks = Blocks.compare (fn () => EQUAL) blocks

  fun search (pattern : wide vector, (text, start, count)) =
    let
      val n = Vector.length pattern
      fun loop offset =
        if offset > count - n then ~1
        else if compareBlocks (pattern, 0, text, start + offset, n) = EQUAL then offset
        else loop (offset + 1)
    in
      loop 0
    end

  structure WideRanges =
    Ranges (type char = wide val compareBlocks = compareBlocks val search = search)
  structure Chars = TextSequences (type char = wide)
in
  structure WideChar : CHAR =
    Character
      (type char = wide
       val minChar : wide = Convert.wrap 0
       val maxChar : wide = Convert.wrap maxOrd
       val maxOrd = maxOrd)

  structure WideString : STRING =
  struct
    structure Functions = Strings (structure Ranges = WideRanges val maxOrd = maxOrd)
    open Functions

    fun left ^ right = concat [left, right]
  end

  structure WideSubstring : SUBSTRING =
    Substrings
      (structure Ranges = WideRanges structure Slice = Chars.VectorSlice val make = Chars.slice)

  structure WideCharVector = Chars.Vector
  structure WideCharArray = Chars.Array
  structure WideCharVectorSlice = Chars.VectorSlice
  structure WideCharArraySlice = Chars.ArraySlice
end

structure WideText : TEXT =
struct
  structure Char = WideChar
  structure String = WideString
  structure Substring = WideSubstring
  structure CharVector = WideCharVector
  structure CharArray = WideCharArray
  structure CharVectorSlice = WideCharVectorSlice
  structure CharArraySlice = WideCharArraySlice
end
