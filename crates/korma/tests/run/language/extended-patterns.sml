(* Or-patterns and vector patterns.
   flags: --default-ann 'allowSuccessorML true' *)
fun show n = print (Int.toString n ^ "\n")

datatype exp = Number of int | Add of exp * exp | Multiply of exp * exp | Negate of exp

fun leaves (Number _) = 1
  | leaves (Add (a, b) | Multiply (b, a)) = leaves a + leaves b
  | leaves (Negate e) = leaves e
do show (leaves (Add (Number 1, Multiply (Negate (Number 2), Number 3))))

(* The first alternative that matches binds the variables. *)
fun pick ((SOME x, _) | (_, SOME x)) (0 | 1) = x
  | pick (NONE, NONE) _ = ~1
  | pick _ n = n
do app show [pick (SOME 1, SOME 2) 0, pick (NONE, SOME 2) 1, pick (NONE, NONE) 0, pick (SOME 1, NONE) 9]

fun describe #[] = 0
  | describe #[(1 | 2)] = 12
  | describe (#[x] | #[0, x] | #[0, 0, x]) = x
  | describe (all as #[_, y]) = Vector.length all * y
  | describe _ = ~1
do app (show o describe) [#[], #[2], #[5], #[0, 6], #[0, 0, 7], #[3, 4], #[1, 1, 1]]

fun firstOf (#[x, _] | #[x]) _ = x
  | firstOf _ default = default
do print (firstOf #["polymorphic\n"] "" ^ Int.toString (firstOf #[] 3) ^ "\n")

val #[a, b as (SOME c | SOME (c as 0))] = #[(print "a "; NONE), (print "b\n"; SOME 4)]
do show c
do (let val #[_] = #[1, 2] in () end) handle Bind => print "Bind\n"
do (case #[1] of #[] => ()) handle Match => print "Match\n"
do (((raise Div) handle (Overflow | Size) => ()) handle (Subscript | Div) => print "passed on\n")

(* Too many combinations of alternatives to list. *)
fun small ((0 | 1 | 2), (0 | 1 | 2), (0 | 1 | 2), (0 | 1 | 2), (0 | 1 | 2), ([x] | [_, x] | [_, _, x])) = x
  | small _ = ~1
do app (show o small) [(0, 1, 2, 2, 1, [5, 6]), (0, 1, 3, 2, 1, [5])]
