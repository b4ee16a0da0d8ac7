structure String : STRING =
struct
  structure Functions = Strings (structure Ranges = ByteRanges val maxOrd = 255)
  open Functions

  val op ^ = op ^
end
