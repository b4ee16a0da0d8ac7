structure String =
struct
  open String

  fun implodeRev chars = implode (List.rev chars)
  fun rev text = implodeRev (explode text)
  fun concatWithMap separator f xs = concatWith separator (List.map f xs)
end
