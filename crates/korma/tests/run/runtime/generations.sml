(* Old objects that point to young ones, large arrays, and deep stacks, at full size.
   stress: 4k *)

fun say n = print (LargeInt.toString n ^ "\n")
fun total numbers = foldl (fn (n, sum) => sum + Int.toLarge n) 0 numbers

(* Scattered writes to a large array, so that most of the old space keeps dying. *)
val table = Array.array (200000, [0])
fun scatter (0, _) = ()
  | scatter (n, i) =
      (Array.update (table, i, [n mod 1000, i]); scatter (n - 1, (i * 31 + n) mod 200000))
val () = scatter (3000000, 1)
val () = say (Array.foldl (fn (numbers, sum) => sum + total numbers) 0 table)

(* A loop that keeps storing one young object, and never allocates. *)
fun toggle (0, _) = ()
  | toggle (n, young) =
      (Array.update (table, n * 7 mod 1001, if n mod 2 = 0 then young else []); toggle (n - 1, young))
val () = toggle (4000000, [length (Array.sub (table, 5))])
val () = say (Array.foldl (fn (numbers, sum) => sum + total numbers) 0 table)

(* Large arrays come and go, and hold each other. *)
fun churn (0, kept) = kept
  | churn (n, kept) =
      let val fresh = Array.tabulate (10000 + 997 * n, fn i => if i mod 100 = 0 then [i] else [])
      in churn (n - 1, if n mod 40 = 0 then fresh :: kept else kept) end
val kept = Vector.fromList (churn (200, []))
val () = say (Vector.foldl (fn (a, sum) => Array.foldl (fn (l, s) => s + total l) sum a) 0 kept)

(* Recursion that allocates on the way down and on the way up. *)
fun deep 0 = []
  | deep n =
      let val mine = ref n
      in case deep (n - 1) of [] => [mine] | first :: _ => if !first < n then [mine, first] else [] end
val () = say (total (map ! (deep 5000000)))

(* A tree that is deep on the side that the collector leaves for later. *)
datatype tree = Leaf | Node of tree * tree * tree
fun spine (0, tree) = tree | spine (n, tree) = spine (n - 1, Node (tree, Node (tree, Leaf, Leaf), Leaf))
fun depth (Leaf, n) = n | depth (Node (_, Node (left, _, _), _), n) = depth (left, n + 1)
  | depth (_, n) = n
val () = say (depth (spine (1000000, Leaf), 0))
