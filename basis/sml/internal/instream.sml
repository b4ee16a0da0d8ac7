(* Functional input streams: a position in a chain of chunks, which grows as it is read. *)
functor Instream
  (structure PrimIO : PRIM_IO
   val empty : PrimIO.vector
   val length : PrimIO.vector -> int
   (* These two need not check their bounds. *)
   val sub : PrimIO.vector * int -> PrimIO.elem
   val extract : PrimIO.vector * int * int -> PrimIO.vector
   val concat : PrimIO.vector list -> PrimIO.vector
   (* A source that is not a reader, and only becomes one for `getReader`. *)
   type device
   val readerOf : device -> PrimIO.reader) =
struct
  datatype origin = Reader of PrimIO.reader | Device of device
  datatype state = Active | Truncated | Closed

  type source =
    { name : string
    , origin : origin
    , state : state ref
    , read : unit -> PrimIO.vector
    , readNB : unit -> PrimIO.vector option
    , position : unit -> PrimIO.pos option
    , close : unit -> unit }

  (* An end of stream lies between two chunks; a file that grows has more after it. *)
  datatype chunk =
    Chunk of {data : PrimIO.vector, start : PrimIO.pos option, next : next ref, source : source}
  and next = Unread | More of chunk | End of chunk

  type instream = chunk * int

  fun chunk (source, data, start) =
    Chunk {data = data, start = start, next = ref Unread, source = source}

  fun fail (source : source, function) cause = IOError.fail (#name source, function) cause

  (* What follows a chunk. It is `Unread` only if the stream is not active, or `read` gives NONE. *)
  fun followBy read (function, Chunk {next, source, ...}) =
    case (!next, !(#state source)) of
      (Unread, Active) =>
        (let val start = #position source ()
         in
           case read source of
             NONE => ()
           | SOME data =>
               next := (if length data = 0 then End else More) (chunk (source, data, start));
           !next
         end
         handle cause => fail (source, function) cause)
    | (known, _) => known

  fun follow place =
    (Hint.rarely (); followBy (fn source : source => SOME (#read source ())) place)

  fun part (data, start, count) = if count = length data then data else extract (data, start, count)

  fun join [only] = only
    | join reversed = concat (rev reversed)

  fun input (stream as (current as Chunk {data, ...}, i)) =
    if i < length data then (part (data, i, length data - i), (current, length data))
    else
      case follow ("input", current) of
        More next => input (next, 0)
      | End next => (empty, (next, 0))
      | Unread => (empty, stream)

  fun firstAfter current =
    ( Hint.rarely ()
    ; case follow ("input1", current) of
        More (next as Chunk {data, ...}) => SOME (sub (data, 0), (next, 1))
      | _ => NONE )

  fun input1 (current as Chunk {data, ...}, i) =
    if i < length data then SOME (sub (data, i), (current, Unchecked.next i))
    else firstAfter current

  fun endOfStream (current as Chunk {data, ...}, i) =
    i = length data andalso (case follow ("endOfStream", current) of More _ => false | _ => true)

  (* Takes elements up to an end of stream, which it may pass, or until `enough (data, i, taken)`
     tells how many of those from `i` complete the result. Gives the parts last first. *)
  fun gather {function, enough, passEnd} stream =
    let
      fun loop (parts, taken, (current as Chunk {data, ...}, i)) =
        case enough (data, i, taken) of
          SOME count => (part (data, i, count) :: parts, (current, i + count))
        | NONE =>
            let
              val count = length data - i
              val parts = if count = 0 then parts else part (data, i, count) :: parts
            in
              case follow (function, current) of
                More next => loop (parts, Bounds.addLengths (taken, count), (next, 0))
              | End next => (parts, if passEnd then (next, 0) else (current, length data))
              | Unread => (parts, (current, length data))
            end
    in
      loop ([], 0, stream)
    end

  fun joined (parts, rest) = (join parts, rest)

  fun inputN (stream, wanted) =
    let
      fun enough (data, i, taken) =
        if wanted - taken <= length data - i then SOME (wanted - taken) else NONE
    in
      Bounds.checkLength wanted;
      joined (gather {function = "inputN", enough = enough, passEnd = true} stream)
    end

  fun inputAll stream =
    joined (gather {function = "inputAll", enough = fn _ => NONE, passEnd = true} stream)

  fun canInput (stream, wanted) =
    let
      fun loop (found, (current as Chunk {data, source, ...}, i)) =
        if wanted - found <= length data - i then SOME wanted
        else
          let val found = found + (length data - i)
          in
            case followBy (fn source => #readNB source ()) ("canInput", current)
                 handle failure => if found > 0 then Unread else raise failure of
              More next => loop (found, (next, 0))
            | End _ => SOME found
            | Unread => if found = 0 andalso !(#state source) = Active then NONE else SOME found
          end
    in
      if wanted < 0 then raise Size else loop (0, stream)
    end

  fun closeIn (Chunk {source as {state, close, ...}, ...}, _ : int) =
    if !state = Closed then ()
    else (state := Closed; close () handle cause => fail (source, "closeIn") cause)

  fun mkInstream (reader, data) : instream =
    let
      val PrimIO.RD {name, chunkSize, readVec, readVecNB, getPos, close, ...} =
        PrimIO.augmentReader reader
      fun using (SOME read, _) () = read chunkSize
        | using (NONE, unsupported) () = raise unsupported
      val source =
        { name = name, origin = Reader reader, state = ref Active, close = close
        , read = using (readVec, IO.BlockingNotSupported)
        , readNB = using (readVecNB, IO.NonblockingNotSupported)
        , position = fn () => case getPos of SOME get => SOME (get ()) | NONE => NONE }
    in
      (chunk (source, data, NONE), 0)
    end

  fun activeReader (source : source, function) =
    case (!(#state source), #origin source) of
      (Active, Reader reader) => reader
    | (Active, Device device) => readerOf device
    | _ => fail (source, function) IO.ClosedStream

  fun getReader (stream as (Chunk {source, ...}, _)) =
    let val reader = activeReader (source, "getReader")
    in #state source := Truncated; (reader, #1 (inputAll stream))
    end

  (* Positions are abstract: the only way to one inside a chunk is to read up to it again. *)
  fun filePosIn (Chunk {data, start, next, source}, i) =
    let
      val PrimIO.RD {readVec, getPos, setPos, ...} =
        PrimIO.augmentReader (activeReader (source, "filePosIn"))
      fun reread (start, SOME read, SOME get, SOME set) =
            let
              val saved = get ()
              fun skip count =
                if count = 0 then ()
                else case length (read count) of 0 => () | n => skip (count - n)
            in
              set start; skip i; get () before set saved
            end
        | reread _ = raise IO.RandomAccessNotSupported
      fun known (SOME position) = position
        | known NONE = raise IO.RandomAccessNotSupported
    in
      (if i < length data then
         if i = 0 then known start else reread (known start, readVec, getPos, setPos)
       else
         case !next of
           Unread => known (#position source ())
         | More (Chunk {start, ...}) => known start
         | End (Chunk {start, ...}) => known start)
      handle cause => fail (source, "filePosIn") cause
    end
end
