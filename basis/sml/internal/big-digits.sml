structure BigDigits =
struct
  fun format (base : int, n) =
    (_import "korma_big_format" allocates : Primitive.intInf * Primitive.int32 -> string;)
      (n, Convert.wrap base)
end
