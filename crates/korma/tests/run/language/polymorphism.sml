(* Generalization, explicit type variables, and types that are declared inside functions. *)
fun show n = print (Int.toString n ^ "\n")

val (identity, nothing) = (fn x => x, NONE)
val () = show (identity 1 + getOpt (nothing, 2) + size (getOpt (nothing, identity "abc")))

val rec (count as alias) : 'a list -> int = fn [] => 0 | _ :: rest => 1 + alias rest
val () = show (count [1, 2] + alias ["a"])

val x = 1
val x = 2 and y = x and rec sum = fn 0 => x | n => n + sum (n - 1)
val () = show (100 * x + 10 * y + sum 2)

(* A local datatype and a local exception may mention the type variables around them. *)
fun 'a firstOr (default : 'a) (items : 'a list) =
  let
    datatype found = Missing | Found of 'a * trail
    withtype trail = 'a list
    datatype outcome = Outcome of found
    exception Stop of outcome
  in
    (app (fn item => raise Stop (Outcome (Found (item, items)))) items; default)
    handle Stop (Outcome (Found (item, _))) => item
  end
val () = (show (firstOr 0 [7, 8]); print (firstOr "default\n" []))

(* A later declaration decides the type that the value restriction left open. *)
val log = ref []
val () = log := ["logged\n"]
val () = app print (!log)

abstype 'a queue = Queue of 'a list * 'a list
with
  val empty = Queue ([], [])
  fun push (Queue (front, back), x) = Queue (front, x :: back)
  fun toList (Queue (front, back)) = front @ rev back
end
val () = app show (toList (push (push (empty, 1), 2)))

val i = ref 0
val () = while !i < 2 do (show (!i); i := !i + 1)

(* A large group, of which some functions call each other and some do not. *)
fun even (0, x, _) = x | even (n, x, y) = odd (n - 1, x, y)
and a x = x and b x = x and c x = x and d x = x and e x = x and f x = x and g x = x and h x = x
and j x = x and k x = x and l x = x and m x = x and n x = x and p x = x and q x = x and r x = x
and odd (0, _, y) = y | odd (n, x, y) = even (n - 1, x, y)
val () = (show (a (even (3, 4, r 5))); print (r (odd (3, a "even\n", "odd\n"))))
