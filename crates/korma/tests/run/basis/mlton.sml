(* The MLton structure, but for its parts about the operating system. *)
fun tell label results = print (label ^ ": " ^ String.concatWith " " results ^ "\n")
fun outcome f = f () handle e => exnName e

val cell = ref 1
fun up n = n + 1
fun down n = n - 1
val () = tell "eq" (map Bool.toString
  [MLton.eq (cell, cell), MLton.eq (cell, ref 1), MLton.eq (up, down), MLton.eq ([up], [down])])
val () = tell "bits"
  [ Word8.toString (MLton.Word8.rol (0wx81, 0w9)), Word16.toString (MLton.Word16.bswap 0wx1234)
  , Word32.toString (MLton.Word32.ror (0wx12345678, 0w4))
  , Word32.toString (MLton.Word32.rol (0wx12345678, 0w32))
  , Word64.toString (MLton.Word64.bswap 0wx0102030405060708) ]

val (squares, total) = MLton.Vector.unfoldi (4, 0, fn (i, sum) => (i * i, sum + i))
val {sub, update, done} = MLton.Vector.create 2
val () = tell "vectors" (map outcome
  [ fn () => Int.toString (Vector.sub (squares, 3) + total), fn () => sub 0
  , fn () => (update (1, "b"); "early"), fn () => (update (0, "a"); sub 0)
  , fn () => (ignore (done ()); "short"), fn () => (update (1, "b"); Vector.sub (done (), 1)) ])

val () = MLton.Random.srand 0w7
val () = tell "random" [Word.toString (MLton.Random.rand ()), MLton.Random.alphaNumString 8]

exception Code of int
val () = MLton.Exn.addExnMessager (fn Code n => SOME ("code " ^ Int.toString n) | _ => NONE)
val () = tell "messages" (map exnMessage [Code 3, Fail "x"])

(* Every third reference stays reachable. The others die young, or after they have grown old. *)
val count = 3000
val strong = Array.tabulate (count, fn i => SOME (ref [i]))
val weak = Vector.tabulate (count, fn i => MLton.Weak.new (valOf (Array.sub (strong, i))))
fun forget remainder =
  ( Array.modifyi (fn (i, x) => if i mod 3 = remainder then NONE else x) strong
  ; MLton.GC.collect () )
fun survivors () =
  let
    fun add (i, w, n) =
      case MLton.Weak.get w of
        SOME r => if SOME r = Array.sub (strong, i) andalso !r = [i] then n + 1 else raise Code i
      | NONE => n
  in
    Int.toString (Vector.foldli add 0 weak)
  end
val () = tell "weak" [survivors (), (forget 1; survivors ()), (forget 2; survivors ())]
val () = tell "scalar" [Bool.toString (isSome (MLton.Weak.get (MLton.Weak.new 1)))]

(* The second is reachable only from the finalizer of the first, and the last ends at exit. *)
fun finalizable name =
  let val value = MLton.Finalizable.new name
  in MLton.Finalizable.addFinalizer (value, fn name => tell "finalized" [name]); value
  end
fun round name = (MLton.GC.collect (); tell "collected" [name])
fun lifetimes () =
  let val first = finalizable "first"
  in
    MLton.Finalizable.finalizeBefore (first, finalizable "second");
    MLton.Finalizable.withValue (first, round)
  end
val () = (lifetimes (); round "once"; round "twice"; ignore (finalizable "last"))
