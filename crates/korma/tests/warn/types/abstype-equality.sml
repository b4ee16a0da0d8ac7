abstype colour = Red | Green
with
  val red = Red
  fun isRed colour = colour = Red
end

abstype shape = Round
with
  val round = Round
end

val fine = isRed red
val peeking = round = round
