(* Each evaluation of an exception declaration makes a new exception. *)
fun say s = print (s ^ "\n")

fun fresh name =
  let exception E of int
  in (fn n => E n, fn E n => name ^ Int.toString n | _ => "other") end
val (makeA, showA) = fresh "a"
val (makeB, showB) = fresh "b"
val () = app say [showA (makeA 1), showA (makeB 2), showB (makeA 3), showB (makeB 4)]

(* A handler must let the exception of an outer call pass. *)
fun nest (0, escape) = escape ()
  | nest (n, escape) =
      let exception Here
      in nest (n - 1, if n = 3 then fn () => raise Here else escape) handle Here => n end
val () = say (Int.toString (nest (5, fn () => 0)))

(* Under a type variable, it injects any type into exn. *)
fun 'a embed () =
  let exception Box of 'a
  in (Box, fn Box x => SOME x | _ => NONE) end
val (fromInt, toInt) = embed () : (int -> exn) * (exn -> int option)
val (fromFn, toFn) = embed () : ((int -> int) -> exn) * (exn -> (int -> int) option)
val boxes = [fromInt 7, fromFn (fn n => n * 2), #1 (embed ()) 8]
val () = app (say o Int.toString) (List.mapPartial toInt boxes)
val () = app (fn f => say (Int.toString (f 21))) (List.mapPartial toFn boxes)

(* Several in one nested pattern, among other rules, and in a val. *)
fun pairs () =
  let
    exception L and R of exn
    fun classify (L, R L) = "both"
      | classify (Fail _, _) = "fail"
      | classify (_, R _) = "right"
      | classify (L, _) = "left"
    fun unwrap e = let val R inner = e in exnName inner end
  in (L, R, fn p => classify p handle Match => "match", fn e => unwrap e handle Bind => "bind") end
val (l, r, classify, unwrap) = pairs ()
val (l', r', _, _) = pairs ()
val () = app (say o classify) [(l, r l), (l, r l'), (l, r' l), (l', r' l), (Fail "", r l)]
val () = app (say o unwrap) [r l, r' l, l]
