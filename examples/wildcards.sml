(* Prints the arguments that match the first, a pattern with `*` and `?`.

   The pattern is compiled to closures. It is known only at run time, so they cannot be optimized
   away, and `korma explain` says what they cost. *)

type matcher = char list -> bool

fun one accepts (next : matcher) : matcher =
  fn c :: rest => accepts c andalso next rest
   | [] => false

fun any (next : matcher) : matcher =
  let
    fun skip text = next text orelse (not (null text) andalso skip (tl text))
  in
    skip
  end

fun compile [] : matcher = null
  | compile (#"*" :: rest) = any (compile rest)
  | compile (#"?" :: rest) = one (fn _ => true) (compile rest)
  | compile (wanted :: rest) = one (fn c => c = wanted) (compile rest)

val () =
  case CommandLine.arguments () of
    pattern :: names =>
      let
        val matches = compile (explode pattern)
      in
        app (fn name => if matches (explode name) then print (name ^ "\n") else ()) names
      end
  | [] => print "usage: wildcards PATTERN NAME...\n"
