(* Pointers stay right across calls, joins, loops and handlers, however many there are.
   env: KORMA_GC_STRESS=0 *)

val int = Int.toString
fun show strings = print (String.concatWith " " strings ^ "\n")

(* More arguments and results than there are registers, through tail calls of unlike arity. *)
fun rotate 0 a b c d e f g h i j = [a, b, c, d, e, f, g, h, i, j]
  | rotate n a b c d e f g h i j = narrow (n - 1) [b, c, d, e, f, g, h, i, j, a ^ int n]
and narrow n [a, b, c, d, e, f, g, h, i, j] = rotate n a b c d e f g h i j
  | narrow _ strings = strings
val () = show (narrow 13 (List.tabulate (10, int)) @ narrow 0 ["end"])

fun spread (0, x) = (x, x, x, x, x, x, x, x, x, x, "", "", "", "", "", "", "", "", "", "")
  | spread (n, x) =
      let val (a, b, c, d, e, f, g, h, i, j, k, l, m, p, q, r, s, t, u, v) = spread (n - 1, x + 1.0)
      in (b, c, d, e, f, g, h, i, j, a + x, l, m, p, q, r, s, t, u, v, k ^ int n) end
val (a, _, _, _, _, _, _, _, i, j, k, _, _, _, _, _, _, _, u, v) = spread (12, 0.5)
val () = show (map Real.toString [a, i, j] @ [k, u, v])

(* Many live pointers, of which each path saves a different few. *)
fun joins n =
  let
    fun fresh k = if k < 0 then fresh (k + 1) ^ "-" else int k
    val (a, b, c, d, e, f) = (fresh n, fresh 1, fresh 2, fresh 3, fresh 4, fresh 5)
    val (g, h, i, j, k, l) = ([a], [b], [c], [d], [e], [f])
    val x = if n mod 2 = 0 then fresh (~n) else a
    val y = case n mod 3 of 0 => x :: g | 1 => [fresh n, b] | _ => h
    fun loop (0, p, q, acc) = p :: q :: acc
      | loop (m, p, q, acc) = loop (m - 1, q, p, if m = n then fresh m :: acc else c :: acc)
  in concat (loop (3, x, d, y) @ g @ h @ i @ j @ k @ l @ [a, b, c, d, e, f]) end
val () = show (List.tabulate (7, joins))

(* Exceptions pass through frames that the collector has marked as scanned. *)
exception Found of string list
fun descend (0, acc) = raise Found acc
  | descend (n, acc) =
      let val mine = int n
      in
        if n mod 250 = 0 then
          descend (n - 1, [mine]) handle Found found => raise Found (mine :: found)
        else mine :: descend (n - 1, acc)
      end
fun sizes 0 = 0 | sizes n = let val s = int n in sizes (n - 1) + size s end
fun attempt n =
  let val mine = int n
  in (descend (n, []) handle Found found => int (sizes n) :: found) @ [mine] end
val () = app (show o attempt) [10, 600, 1100]

(* Lists that are built from the front, while their first cells grow old. *)
fun upto (a, b) = if a > b then [] else int a :: upto (a + 1, b)
val () = show [int (foldl (fn (s, n) => n + size s) 0 (map (fn s => s ^ "!") (upto (1, 2000))))]
