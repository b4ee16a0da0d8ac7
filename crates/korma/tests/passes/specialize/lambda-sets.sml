(*
pass: specialize,defunctionalize
*)
(* Each stage of the pipeline gets its own copy of the datatype, so that every set has one closure. *)
datatype seq = Cons of int * (unit -> seq)

fun from n = Cons (n, fn () => from (n + 1))
fun mapSeq (f, Cons (x, rest)) = Cons (f x, fn () => mapSeq (f, rest ()))
fun nth (Cons (x, rest), n) = if n = 0 then x else nth (rest (), n - 1)
fun square n = n * n
fun negate n = 0 - n

val () = print (Int.toString (nth (mapSeq (negate, mapSeq (square, from 1)), 4)) ^ "\n")
