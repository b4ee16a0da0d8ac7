(* Corners of the grammar (* with a nested comment *) of the Definition. *)
fun show ns = print (String.concatWith " " (map Int.toString ns) ^ "\n")

(* Constants. *)
val () = show [~0x1F, 007, Word.toInt 0wxfF, Word.toInt 0w12, round 1.5e1, round ~25E~1, 1-1]
val () = show (map ord (explode "\a\b\t\n\v\f\r\^A\^_\065\u0042\"\\\
                                \x"))

(* Fixity and its scopes. *)
infix 5 <+  infixr 5 +>
fun a <+ b = 10 * a + b
fun op +> (a, b) = a - b
infix 3 via
fun (f via g) x y = f (g x y)
val () = show [1 <+ 2 <+ 3, 9 +> 5 +> 1, op <+ (4, 2), (~ via (fn a => fn b => a + b)) 1 2]
local infix 9 + in val tight = 2 * 3 + 4  infix 1 max  val op max = Int.max end
val () = show [tight, 2 * 3 + 4, 1 max 2, let nonfix max in max (3, 4) end]
structure Hidden = struct nonfix + val three = + (1, 2) end
val () = show [Hidden.three + 1, foldl (op * ) 1 [2, 3], Int.* (2, 4)]

(* Forms that reach as far right as they can. *)
val () = show [if false orelse if true then true else false then 1 else 0,
               (if true then raise Div else 1 handle Div => 2) handle Div => 3,
               case 1 of 0 => 0 | _ => case 2 of 1 => 1 | _ => 2]

(* Patterns and types. *)
val {a as SOME b, c : int, 1 = d, ...} = {a = SOME 1, c = 2, 1 = 3, e = ()}
val all : int list as first :: (rest as _) = [b, c, d]
fun ('a, 'b) swap (x : 'a, y : 'b) : 'b * 'a = (y, x)
val rec f as _ = fn 0 => 0 | n => n + f (n - 1) and g = fn n => f n
type ('a, 'b) ++ = 'a * 'b -> {fst : 'a}
val pick : (int, unit) ++ = fn (n, ()) => {fst = n};
val () = show (first :: #1 (swap ((), g 4)) :: #fst (pick (7, ())) :: rest @ all);

(* Modules. *)
signature A = sig type t and u  val t : t end
signature B = sig eqtype v; datatype w = W end
signature C = sig include A B sharing type u = v end where type t = int and type u = bool
      and D = sig end
functor F (structure X : C; val n : int) :> sig val sum : int end =
  let val sum = X.t + n in struct val sum = sum end end
structure R = F (structure X = struct type t = int type u = bool type v = u datatype w = W val t = 4 end
                 val n = 5);
R.sum * 2;
show [it]
