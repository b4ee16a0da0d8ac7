(* References in records keep their identity, whether or not anything else can reach them. *)
val n = 3 + length (CommandLine.arguments ())
fun hidden x = List.nth (List.tabulate (2, fn _ => x), n mod 2)
fun show (name, numbers) = print (String.concatWith " " (name :: map Int.toString numbers) ^ "\n")
fun bump r = r := !r + 1

(* One reference serves every round of a loop. *)
datatype a = A of int * int ref | NoA
fun several count =
  let val r = ref 0
      fun loop (0, made) = made | loop (k, made) = loop (k - 1, A (k, r) :: made)
  in loop (count, []) end
val () = show ("loop", map (fn A (k, r) => (r := !r + k; !r) | NoA => 0) (hidden (several n)))

datatype b = B of int ref * int ref | NoB
fun twice k = let val r = ref k in B (r, r) end
val () = case hidden (twice n) of B (x, y) => (bump x; show ("twice", [!x, !y])) | NoB => ()

datatype c = C of int * int ref | NoC
val () =
  case hidden (C (1, ref n)) of
    first as C (k, r) =>
      (case hidden [first, C (k + 1, r)] of
         [C (_, x), C (j, y)] => (bump x; show ("copy", [j, !y]))
       | _ => ())
  | NoC => ()

(* It is written before its record exists, and after. *)
datatype d = D of int * int ref | NoD
fun early k = let val r = ref k in bump r; let val d = hidden (D (k, r)) in bump r; d end end
val () = case early n of D (k, r) => show ("early", [k, !r]) | NoD => ()

datatype e = E of {key : int, left : int ref, right : int ref}
fun e k = E {key = k, left = ref 0, right = ref 0}
fun bit truth = if truth then 1 else 0
val () =
  case hidden (let val x = e n in [x, x, e n] end) of
    [x as E p, y as E q, z as E r] =>
      show ("equal", map bit [x = y, x = z, #left p = #left q, #left p = #left r, #right p = #right r])
  | _ => ()

datatype f = F of {left : int ref, right : int ref}
fun f k = F {left = ref k, right = ref k}
val () = case hidden (f n) of F {left, right} => show ("neighbours", [bit (left = right), !left])
