structure Filters =
struct
  fun between low high x = low <= x andalso x <= high
  fun even x = x mod 2 = 0
end
