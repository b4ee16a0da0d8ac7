(* Writing numbers of any size. *)
structure BigDigits :
sig
  (* `format (base, n)` *)
  val format : int * Primitive.intInf -> string
end =
struct
  fun format (base : int, n) =
    (_import "korma_big_format" allocates : Primitive.intInf * Primitive.int32 -> string;)
      (n, Convert.wrap base)
end
