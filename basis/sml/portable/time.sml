structure Time =
struct
  fun scanTime getc source =
    Decimal.scanTime
      { zero = 0, push = fn (n, digit) => 10 * n + LargeInt.fromInt digit, next = fn n => n + 1
      , finish = fn (negative, n) => Time.fromNanoseconds (if negative then ~n else n) }
      getc source

  open Time

  val scan = scanTime
end
