(* Arithmetic on integers of any size, evaluated as it is parsed. *)

structure Grammar : sig val evaluate : string -> IntInf.int option end =
struct
  open Parser

  fun operator (c, meaning) = symbol c >>= (fn _ => return meaning)

  fun sum input = chain product (operator (#"+", IntInf.+) <|> operator (#"-", IntInf.-)) input

  and product input =
    chain power (operator (#"*", IntInf.* ) <|> operator (#"/", IntInf.div)) input

  and power input =
    let
      fun raised base =
        symbol #"^" >>= (fn _ => power >>= (fn n => return (IntInf.pow (base, IntInf.toInt n))))
    in
      (atom >>= (fn base => raised base <|> return base)) input
    end

  and atom input =
    (token (IntInf.scan StringCvt.DEC)
     <|> (symbol #"(" >>= (fn _ => sum >>= (fn n => symbol #")" >>= (fn _ => return n))))) input

  fun evaluate text =
    case sum (Substring.full text) of
      SOME (n, rest) =>
        if Substring.isEmpty (Substring.dropl Char.isSpace rest) then SOME n else NONE
    | NONE => NONE
end
