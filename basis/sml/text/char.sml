structure Char : CHAR =
  Character (type char = char val minChar = #"\000" val maxChar = #"\255" val maxOrd = 255)
