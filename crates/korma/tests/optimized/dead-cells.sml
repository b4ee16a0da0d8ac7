(* stress: none *)
(* A dead cell that is already old does not make the collector keep every cell after it. *)
val n = 3000000 + length (CommandLine.arguments ())
fun fullCollections () = let open MLton.GC.Statistics in numCopyingGCs () + numMarkCompactGCs () end
fun measure name f =
  let
    val before' = fullCollections ()
    val result = f ()
    val majors = fullCollections () - before'
  in
    print (name ^ " " ^ Int.toString result ^ (if majors <= 3 then "\n" else " fills the old space\n"))
  end

datatype cell = End | Cell of int * cell ref
(* It is large, so that a search has to keep it and what it holds. *)
val recent : int list array = Array.array (10000, [])
fun queue () =
  let
    fun push (last, x) = let val next = ref End in last := Cell (x, next); next end
    fun loop (i, first, last, sum) =
      if i = n then sum
      else if i < 100 then loop (i + 1, first, push (last, i), sum)
      else
        case !first of
          Cell (x, next) =>
            ( if i mod 1000 = 0 then Array.update (recent, i div 1000, [x, i]) else ()
            ; loop (i + 1, next, push (last, i), sum + x)
            )
        | End => raise Empty
    val empty = ref End
  in
    loop (0, empty, empty, 0)
  end
val () = measure "queue" queue

datatype stream = Stream of int * promise ref
and promise = Later of unit -> stream | Now of stream
fun from i = Stream (i, ref (Later (fn () => from (i + 1))))
fun force promise = case !promise of Now s => s | Later f => let val s = f () in promise := Now s; s end
fun total (Stream (x, rest), sum) = if x = n then sum else total (force rest, sum + x)
val () = measure "stream" (fn () => total (from 0, 0))

val () = print (Int.toString (Array.foldl (fn (xs, sum) => foldl op+ sum xs) 0 recent) ^ "\n")
