functor PrimIO
  (structure Vector : MONO_VECTOR
   structure VectorSlice : MONO_VECTOR_SLICE
   structure Array : MONO_ARRAY
   structure ArraySlice : MONO_ARRAY_SLICE
   sharing type Vector.elem = VectorSlice.elem = Array.elem = ArraySlice.elem
   sharing type Vector.vector = VectorSlice.vector = Array.vector = ArraySlice.vector
   sharing type VectorSlice.slice = ArraySlice.vector_slice
   sharing type Array.array = ArraySlice.array
   val someElem : Vector.elem
   eqtype pos
   val compare : pos * pos -> order) : PRIM_IO =
struct
  type elem = Vector.elem
  type vector = Vector.vector
  type vector_slice = VectorSlice.slice
  type array = Array.array
  type array_slice = ArraySlice.slice
  type pos = pos

  val compare = compare

  datatype reader =
    RD of
      { name : string, chunkSize : int
      , readVec : (int -> vector) option, readArr : (array_slice -> int) option
      , readVecNB : (int -> vector option) option, readArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option, canInput : (unit -> bool) option, avail : unit -> int option
      , getPos : (unit -> pos) option, setPos : (pos -> unit) option
      , endPos : (unit -> pos) option, verifyPos : (unit -> pos) option
      , close : unit -> unit, ioDesc : Descriptor.t option }

  datatype writer =
    WR of
      { name : string, chunkSize : int
      , writeVec : (vector_slice -> int) option, writeArr : (array_slice -> int) option
      , writeVecNB : (vector_slice -> int option) option
      , writeArrNB : (array_slice -> int option) option
      , block : (unit -> unit) option, canOutput : (unit -> bool) option
      , getPos : (unit -> pos) option, setPos : (pos -> unit) option
      , endPos : (unit -> pos) option, verifyPos : (unit -> pos) option
      , close : unit -> unit, ioDesc : Descriptor.t option }

  (* `close`, and a check that fails once it has been called. *)
  fun closable name =
    let val closed = ref false
    in
      ( fn () => closed := true
      , fn function => if !closed then IOError.fail (name, function) IO.ClosedStream else () )
    end

  fun vectorReader (name, vector) =
    let
      val (close, checkOpen) = closable name
      val next = ref 0
      fun left () = Vector.length vector - !next
      fun take (function, wanted) =
        let
          val () = checkOpen function
          val count =
            if wanted < 0 then raise Size else if wanted < left () then wanted else left ()
        in
          VectorSlice.slice (vector, !next, SOME count) before next := !next + count
        end
      fun readVec wanted = VectorSlice.vector (take ("readVec", wanted))
      fun readArr slice =
        let
          val (array, start, wanted) = ArraySlice.base slice
          val taken = take ("readArr", wanted)
        in
          ArraySlice.copyVec {src = taken, dst = array, di = start};
          VectorSlice.length taken
        end
    in
      RD { name = name, chunkSize = if left () > 0 then left () else 1
         , readVec = SOME readVec, readArr = SOME readArr
         , readVecNB = SOME (SOME o readVec), readArrNB = SOME (SOME o readArr)
         , block = SOME (fn () => checkOpen "block")
         , canInput = SOME (fn () => (checkOpen "canInput"; true))
         , avail = fn () => SOME (left ())
         , getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE
         , close = close, ioDesc = NONE }
    end

  fun openVector vector = vectorReader ("openVector", vector)
  fun nullRd () = vectorReader ("nullRd", Vector.fromList [])

  fun nullWr () =
    let
      val (close, checkOpen) = closable "nullWr"
      fun writeVec slice = (checkOpen "writeVec"; VectorSlice.length slice)
      fun writeArr slice = (checkOpen "writeArr"; ArraySlice.length slice)
    in
      WR { name = "nullWr", chunkSize = 1
         , writeVec = SOME writeVec, writeArr = SOME writeArr
         , writeVecNB = SOME (SOME o writeVec), writeArrNB = SOME (SOME o writeArr)
         , block = SOME (fn () => checkOpen "block")
         , canOutput = SOME (fn () => (checkOpen "canOutput"; true))
         , getPos = NONE, setPos = NONE, endPos = NONE, verifyPos = NONE
         , close = close, ioDesc = NONE }
    end

  fun lift f (SOME x) = SOME (f x)
    | lift _ NONE = NONE
  fun apply f x = f x
  fun either (NONE, second) = second
    | either (first, _) = first

  (* Given an operation with and without blocking, makes the missing one from the other. *)
  fun complete (block, ready) (blocking, nonblocking) =
    let
      fun waiting (block, attempt) x =
        case (block (); attempt x) of
          SOME result => result
        | NONE => waiting (block, attempt) x
    in
      case (blocking, nonblocking, block, ready) of
        (NONE, SOME attempt, SOME block, _) => (SOME (waiting (block, attempt)), nonblocking)
      | (SOME operation, NONE, _, SOME ready) =>
          (blocking, SOME (fn x => if ready () then SOME (operation x) else NONE))
      | _ => (blocking, nonblocking)
    end

  (* `over` reaches the result of `read`: it is `apply` where that blocks, and `lift` where not. *)
  fun vectorByArray over read wanted =
    let val array = Array.array (wanted, someElem)
    in
      over (fn count => ArraySlice.vector (ArraySlice.slice (array, 0, SOME count)))
        (read (ArraySlice.full array))
    end

  fun arrayByVector over read slice =
    let val (array, start, wanted) = ArraySlice.base slice
    in
      over
        (fn vector => (Array.copyVec {src = vector, dst = array, di = start}; Vector.length vector))
        (read wanted)
    end

  fun augmentReader (RD r) =
    let
      fun both pair = complete (#block r, #canInput r) pair
      val (readVec, readVecNB) =
        both ( either (#readVec r, lift (vectorByArray apply) (#readArr r))
             , either (#readVecNB r, lift (vectorByArray lift) (#readArrNB r)) )
      val (readArr, readArrNB) =
        both ( either (#readArr r, lift (arrayByVector apply) (#readVec r))
             , either (#readArrNB r, lift (arrayByVector lift) (#readVecNB r)) )
    in
      RD { name = #name r, chunkSize = #chunkSize r
         , readVec = readVec, readArr = readArr, readVecNB = readVecNB, readArrNB = readArrNB
         , block = #block r, canInput = #canInput r, avail = #avail r
         , getPos = #getPos r, setPos = #setPos r, endPos = #endPos r, verifyPos = #verifyPos r
         , close = #close r, ioDesc = #ioDesc r }
    end

  fun takingVector write slice =
    let val array = Array.array (VectorSlice.length slice, someElem)
    in ArraySlice.copyVec {src = slice, dst = array, di = 0}; write (ArraySlice.full array)
    end

  fun takingArray write slice = write (VectorSlice.full (ArraySlice.vector slice))

  fun augmentWriter (WR w) =
    let
      fun both pair = complete (#block w, #canOutput w) pair
      val (writeVec, writeVecNB) =
        both ( either (#writeVec w, lift takingVector (#writeArr w))
             , either (#writeVecNB w, lift takingVector (#writeArrNB w)) )
      val (writeArr, writeArrNB) =
        both ( either (#writeArr w, lift takingArray (#writeVec w))
             , either (#writeArrNB w, lift takingArray (#writeVecNB w)) )
    in
      WR { name = #name w, chunkSize = #chunkSize w
         , writeVec = writeVec, writeArr = writeArr
         , writeVecNB = writeVecNB, writeArrNB = writeArrNB
         , block = #block w, canOutput = #canOutput w
         , getPos = #getPos w, setPos = #setPos w, endPos = #endPos w, verifyPos = #verifyPos w
         , close = #close w, ioDesc = #ioDesc w }
    end
end
