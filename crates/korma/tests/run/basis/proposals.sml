(* The accepted proposals for the Basis Library, which never change what an older program means. *)
fun show xs = print (String.concatWithMap " " Int.toString xs ^ "\n")
val xs = [5, 6, 7]
fun countdown 0 = NONE
  | countdown n = SOME (n, n - 1)
fun evenIndex (i, x) = if i mod 2 = 0 then SOME x else NONE

val () = app show
  [ List.mapi op * xs, List.mapPartiali evenIndex xs, List.revMapPartiali evenIndex xs
  , List.revMap ~ xs, List.concatMapi (fn (i, x) => [i, x]) xs
  , List.foldli (fn (i, x, r) => i :: x :: r) [] xs, List.foldri (fn (i, x, r) => i :: x :: r) [] xs
  , List.unfoldl countdown 3, List.unfoldr countdown 3, List.update (xs, 1, 0)
  , List.foldMapr op :: ~ [] xs, #2 (List.splitAt (xs, 2))
  , [List.reduce op - 0 xs, List.sub (xs, 2)]
  , ListPair.mapi (fn (i, x, y) => i + x * y) (xs, [1, 2])
  , ListPair.foldri (fn (i, _, y, r) => i :: y :: r) [] (xs, [1, 2])
  , ListPair.mapPartialEq (SOME o op +) (xs, [1]) handle ListPair.UnequalLengths => []
  , Vector.toList (Vector.append (Vector.prepend (4, vector xs), 8))
  , Array.toList (Array.fromVector (vector xs)), Option.fold op :: xs (SOME 4)
  , [Fn.repeat 3 (Fn.curry op * 2) 1, Fn.flip op - (1, 10), Fn.const 1 2]
  , op @ (Either.partition (map (Either.map (~, Fn.id)) [Either.INR 1, Either.INL 2]))
  , let val (a, b) = (ref 1, ref 2) in Ref.swap (a, b);
      Ref.modify ~ a; [Ref.exchange (a, 0), !b] end ]

val () = print (String.rev "ko" ^ String.implodeRev (CharVector.toList "\n!"))
val () = print (Bool.toString (Option.isNone NONE) ^ "\n")

local
  fun mapi _ = "mine"
  open Array List String
in
  (* Not `List.mapi` and `String.rev`; but `concatMap` hides nothing. *)
  val () = print (mapi () ^ "\n")
  val () = show (rev (concatMap (fn x => [x, x]) xs))
end

local open Array List in val () = show [sub (fromList xs, 0)] end
