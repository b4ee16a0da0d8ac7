(* Flattening modules brings names together. None may hide another that is still used. *)
structure A = struct
  exception Error of string
  datatype t = Leaf | Node of t * t
  fun size Leaf = 1 | size (Node (l, r)) = size l + size r
  val x = 1
end
structure B = struct
  exception Error
  datatype t = Leaf of A.t | NONE
  fun size (Leaf t) = A.size t | size NONE = 0
  val x = 2
  fun a + b = a ^ b
  fun Empty' x = x
end
fun both x = x + A.x + B.x
fun hidden Leaf = let val size = String.size Leaf in size + B.size (B.Leaf A.Leaf) end
fun local' () = let exception Error in exnName Error end

val outside = length
fun length xs = 1 + outside xs
fun print s = TextIO.print s

infix 6 ++ **
fun (a, b) ++ (c, d) = (a + c, b + d)
fun a ** b = a * b
fun apply f = f (2, 3)
val op div = fn (a, b) => a - b

val () = print (exnName (A.Error "") ^ exnName B.Error ^ local' () ^ B.+ ("a", "\n"))
val () = print (Int.toString (both (hidden "ab") + length [1] + apply op ** + apply op * ) ^ "\n")
val () = print (Int.toString (#1 ((1, 2) ++ (3, 4) ++ (5, 6)) div 2) ^ "\n")
