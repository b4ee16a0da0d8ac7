(* Parser combinators over substrings. *)

infix 1 >>=
infixr 2 <|>

structure Parser =
struct
  type 'a t = substring -> ('a * substring) option

  fun return x input = SOME (x, input)

  fun (parser >>= next) input =
    case parser input of
      SOME (x, rest) => next x rest
    | NONE => NONE

  fun (first <|> second) input =
    case first input of
      NONE => second input
    | success => success

  (* Runs a scanner of the Basis Library after any blank space. *)
  fun token scan input = scan Substring.getc (Substring.dropl Char.isSpace input)

  fun symbol wanted =
    token (fn getc => getc) >>= (fn c => if c = wanted then return c else fn _ => NONE)

  (* Operands between operators that group to the left. *)
  fun chain operand operator =
    let
      fun more left =
        (operator >>= (fn combine => operand >>= (fn right => more (combine (left, right)))))
        <|> return left
    in
      operand >>= more
    end
end
