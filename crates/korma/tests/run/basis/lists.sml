(* General, Option, Bool, List and ListPair: results, exceptions and the order of calls. *)
fun list show xs = "[" ^ String.concatWith "," (map show xs) ^ "]"
fun option show = fn NONE => "NONE" | SOME x => "SOME " ^ show x
val int = Int.toString
val ints = list int
val bool = Bool.toString
fun order LESS = "<" | order EQUAL = "=" | order GREATER = ">"
fun row label cases =
  (print label; app (fn f => print (" " ^ (f () handle e => exnName e))) cases; print "\n")
fun seen x = (print ("(" ^ int x ^ ")"); x)
fun odd x = seen x mod 2 = 1
val xs = [1, 2, 3, 4]

val () = row "general"
  [ fn () => exnMessage (Fail "why"), fn () => exnMessage General.Span
  , fn () => int (seen 1 before ignore (seen 2)), fn () => (int o General.! o ref) 3 ]
val () = row "option"
  [ fn () => int (valOf NONE), fn () => int (getOpt (NONE, 4))
  , fn () => option int (Option.filter odd 2), fn () => option int (Option.join (SOME (SOME 1)))
  , fn () => option int (Option.compose (~, Int.fromString) "7")
  , fn () => option int (Option.composePartial (Option.filter odd, Int.fromString) "8") ]
val () = row "bool"
  (map (fn s => fn () => option bool (Bool.fromString s)) ["true", "falsehood", "tru", ""])
val () = row "access"
  [ fn () => int (hd []), fn () => ints (tl []), fn () => int (List.last xs)
  , fn () => int (List.last []), fn () => int (List.nth (xs, 3)), fn () => int (List.nth (xs, 4))
  , fn () => int (List.nth (xs, ~1)), fn () => ints (List.take (xs, 4))
  , fn () => ints (List.take (xs, 5)), fn () => ints (List.drop (xs, 4))
  , fn () => ints (List.drop (xs, ~1)), fn () => option (int o #1) (List.getItem xs) ]
val () = row "join"
  [ fn () => ints (xs @ [] @ [5]), fn () => ints (List.concat [[], [1], [], [2, 3], [4], []])
  , fn () => ints (List.revAppend (xs, [9])), fn () => int (length (rev xs)) ]
val () = row "map"
  [ fn () => ints (map seen xs), fn () => ints (List.filter odd xs)
  , fn () => ints (List.mapPartial (Option.filter odd) xs)
  , fn () => ints (op @ (List.partition odd xs)), fn () => ints (List.tabulate (3, seen))
  , fn () => ints (List.tabulate (~1, seen)) ]
val () = row "fold"
  [ fn () => int (foldl (fn (x, y) => seen x - y) 0 xs)
  , fn () => int (foldr (fn (x, y) => seen x - y) 0 xs)
  , fn () => bool (List.all odd xs), fn () => bool (List.exists (not o odd) xs)
  , fn () => option int (List.find odd (tl xs)) ]
val () = row "collate"
  (map (fn ys => fn () => order (List.collate Int.compare (xs, ys))) [[], xs, xs @ xs, [1, 3]])

fun sum (x, y, total) = seen x * y + total
val short = [5, 6]
val () = row "pairs"
  [ fn () => ints (op @ (ListPair.unzip (ListPair.zip (xs, short))))
  , fn () => int (length (ListPair.zipEq (short, xs)))
  , fn () => ints (ListPair.map op + (xs, short))
  , fn () => ints (ListPair.mapEq op + (xs, xs)), fn () => int (ListPair.foldl sum 0 (xs, short))
  , fn () => int (ListPair.foldr sum 0 (xs, short))
  , fn () => int (ListPair.foldrEq sum 0 (xs, short))
  , fn () => int (ListPair.foldlEq sum 0 (short, short))
  , fn () => (ListPair.appEq ignore (xs, short); "done")
  , fn () => bool (ListPair.all op < (xs, short)), fn () => bool (ListPair.allEq op < (xs, short))
  , fn () => bool (ListPair.exists op > (xs, short)) ]

val long = List.tabulate (1000000, fn i => i mod 7)
val () = row "long"
  [ fn () => int (foldr op + 0 (map (fn x => x + 1) (long @ long)))
  , fn () => int (length (#1 (List.partition (fn x => x = 0) long))) ]
