(* env: KORMA_MAX_STACK=1m *)
(* A parser that returns a list and the rest of its input needs no stack for a long repetition. *)
fun return x input = SOME (x, input)
fun bind p f input = case p input of NONE => NONE | SOME (x, rest) => f x rest
fun either p q input = case p input of NONE => q input | found => found
fun satisfy ok = bind Substring.getc (fn c => if ok c then return c else fn _ => NONE)
fun many p input = either (many1 p) (return []) input
and many1 p input = bind p (fn x => bind (many p) (fn xs => return (x :: xs))) input

val n = 1000000 + length (CommandLine.arguments ())
val text = CharVector.tabulate (n + 3, fn i => if i < n then chr (ord #"a" + i mod 26) else #"1")
val () =
  case many (satisfy Char.isAlpha) (Substring.full text) of
    SOME (letters, rest) =>
      print (Bool.toString (implode letters = String.substring (text, 0, n)) ^ " " ^ Substring.string rest ^ "\n")
  | NONE => print "no parse\n"

fun span ok [] = ([], [])
  | span ok (all as x :: xs) = if ok x then let val (ys, rest) = span ok xs in (x :: ys, rest) end else ([], all)
val (low, high) = span (fn i => i < n - 2) (List.tabulate (n, fn i => i))
val () = print (Int.toString (foldl op+ 0 low) ^ " " ^ Int.toString (length high) ^ "\n")
