(*
flags: --keep-interface
probe: val _ : ('a -> 'a) -> 'a -> 'a = twice
probe: val _ : int -> int -> int = sumOfPowers
*)
(* Exported types stay. Functions that never reach them become data. *)
fun twice f x = f (f x)

fun sumOfPowers n x =
  let
    fun total [] = 0
      | total (f :: fs) = f x + total fs
  in
    total [fn x => x, fn x => n * x * x]
  end

val () = print (Int.toString (twice (sumOfPowers 2) 1) ^ "\n")
