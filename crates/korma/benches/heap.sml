(* Holds `count` small trees, and makes one more tree and a short list in each round. The new tree
   replaces one of the first `among`, if that is not zero. Prints the nanoseconds of a round. *)
datatype tree = Leaf | Node of tree * int * tree

fun make (0, _ : int) : tree = Leaf
  | make (depth, k) = Node (make (depth - 1, k + 1), k, make (depth - 1, k + 2))

fun sum Leaf : int = 0
  | sum (Node (left, k, right)) = sum left + k + sum right

val (count, among) =
  case List.mapPartial Int.fromString (CommandLine.arguments ()) of
    [count, among] => (count, among)
  | _ => raise Fail "expected two numbers"

val trees : tree array = Array.tabulate (count, fn i => make (5, i))

fun play (0, _ : word, total : int) : int = total
  | play (n, seed, total) =
      let
        val (tree, list) = (make (5, n), List.tabulate (20, fn i => i + n))
        val drawn = Word.toInt (Word.>> (seed, 0w33))
      in
        if among = 0 then () else Array.update (trees, drawn mod among, tree);
        play
          ( n - 1, seed * 0w6364136223846793005 + 0w1442695040888963407
          , (total + sum tree + foldl op + 0 (rev list)) mod 1000003 )
      end

(* The largest heap first gets its pages from the system, and is then collected at least twice. *)
val (warming, rounds) = (6000000, 11000000)
val total = play (warming, 0w1, 0)
val timer = Timer.startCPUTimer ()
val total = play (rounds, 0w2, total)
val {usr, sys} = Timer.checkCPUTimer timer
val () = print (LargeInt.toString (Time.toNanoseconds (Time.+ (usr, sys)) div Int.toLarge rounds))

(* The trees must still be of use, or they would not be live. *)
val () = print (" " ^ Int.toString (Array.foldl (fn (tree, s) => s + sum tree) total trees) ^ "\n")
