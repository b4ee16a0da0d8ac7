structure Time =
struct
  fun scanTime getc source =
    Decimal.scanTime
      { zero = 0, push = fn (n, digit) => 10 * n + LargeInt.fromInt digit, next = fn n => n + 1
      , finish = fn (negative, n) => Time.fromNanoseconds (if negative then ~n else n) }
      getc source

  fun format digits = if digits < 0 then raise Size else fn time => Time.fmt digits time

  open Time

  val scan = scanTime
  val fmt = format
end
