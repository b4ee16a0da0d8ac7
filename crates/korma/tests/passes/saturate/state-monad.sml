(*
pass: simplify,saturate,uncurry-wrap,simplify
*)
(* The interpreter comes to take its state directly. The staged use keeps the original, which
   prints only once. *)
local
  infix >>=
  fun return x s = (x, s)
  fun (m >>= f) s = case m s of (x, s) => f x s
  datatype exp = Num of int | Next | Sum of exp * exp
  fun eval (Num n) = (print "num "; return n)
    | eval Next = (fn s => (s, s + 1))
    | eval (Sum (a, b)) = eval a >>= (fn x => eval b >>= (fn y => return (x + y)))
in
  fun direct e = #1 (eval e 10)
  val staged = eval (Num 5)
  val sample = Sum (Next, Sum (Num 1, Next))
end
val () = print (Int.toString (direct sample + #1 (staged 0) + #1 (staged 1)) ^ "\n")
