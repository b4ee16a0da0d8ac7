(* What TextIO and BinIO share. Streams on files bypass readers and writers, which are only made
   for a program that asks for them. *)
functor ByteIO
  (structure PrimIO : PRIM_IO where type pos = Position.int
   structure VectorSlice : MONO_VECTOR_SLICE
     where type slice = PrimIO.vector_slice where type vector = PrimIO.vector
   val reader : Descriptor.t * string -> PrimIO.reader
   val writer : Descriptor.t * string * int -> PrimIO.writer
   val position : Descriptor.t -> Position.int option) =
struct
  type elem = PrimIO.elem
  type vector = PrimIO.vector

  val toString = _prim "reinterpret" : vector -> string
  val fromString = _prim "reinterpret" : string -> vector
  val length = _prim "length" : vector -> int
  val sub = _prim "index" : vector * int -> elem

  fun concat vectors =
    let
      fun strings [] = []
        | strings (vector :: others) = toString vector :: strings others
    in
      fromString (Build.concat (strings vectors))
    end

  (* The index of the first newline from `start` on, or ~1. *)
  fun findNewline (vector, start : int) : int =
    Convert.wrap
      ((_import "korma_find_newline" pure : vector * System.int64 -> System.int64;)
         (vector, Convert.wrap start))

  datatype device = File of Descriptor.t * string | Memory

  structure In =
    Instream
      (structure PrimIO = PrimIO
       val empty = fromString ""
       val length = length
       val sub = sub
       fun extract (vector, start, count) =
         fromString (Build.extract (toString vector, start, count))
       val concat = concat
       type device = device
       fun readerOf (File file) = reader file
         | readerOf Memory = PrimIO.nullRd ())

  structure Out =
    Outstream
      (structure PrimIO = PrimIO
       structure VectorSlice = VectorSlice
       val concat = concat
       fun single elem = fromString (Build.singleton ((_prim "convert" : elem -> char) elem))
       fun hasNewline vector = findNewline (vector, 0) >= 0)

  structure Stream =
  struct
    open PrimIO In

    datatype outstream = Direct of FileOutput.t | Layered of Out.outstream
    type out_pos = outstream * pos

    fun outputPart (Direct {output, ...}, vector, start : int, count : int) =
          Output.write (output, "output", toString vector, Convert.wrap start, Convert.wrap count)
      | outputPart (Layered stream, vector, start, count) =
          Out.output (stream, part (vector, start, count))

    fun output (stream, vector) = outputPart (stream, vector, 0, length vector)

    fun output1 (Direct file, elem) =
          FileOutput.put (file, (_prim "convert" : elem -> Primitive.word8) elem)
      | output1 (Layered stream, elem) = Out.output1 (stream, elem)

    fun flushOut (Direct {output, ...}) = Output.flush (output, "flushOut")
      | flushOut (Layered stream) = Out.flushOut stream

    fun closeOut (Direct file) = FileOutput.close file
      | closeOut (Layered stream) = Out.closeOut stream

    fun getBufferMode (Direct file) = FileOutput.mode file
      | getBufferMode (Layered stream) = Out.getBufferMode stream

    fun setBufferMode (Direct file, mode) = FileOutput.setMode (file, mode)
      | setBufferMode (Layered stream, mode) = Out.setBufferMode (stream, mode)

    fun mkOutstream arguments = Layered (Out.mkOutstream arguments)

    fun getWriter (Layered stream) = Out.getWriter stream
      | getWriter (Direct (file as {output = {name, ...}, fd, closed})) =
          if !closed then IOError.fail (name, "getWriter") IO.ClosedStream
          else
            (writer (fd, name, Descriptor.chunkSize), FileOutput.mode file)
            before FileOutput.terminate (file, "getWriter")

    fun getPosOut (stream as Direct file) : out_pos =
          (stream, Convert.wrap (FileOutput.seek (file, "getPosOut", 0, "SEEK_CUR")))
      | getPosOut (stream as Layered inner) = (stream, Out.filePosOut (Out.getPosOut inner))

    fun setPosOut ((stream as Direct file, position) : out_pos) =
          (ignore (FileOutput.seek (file, "setPosOut", Convert.wrap position, "SEEK_SET")); stream)
      | setPosOut (Layered stream, position) = Layered (Out.setPosOut (stream, position))

    fun filePosOut ((_, position) : out_pos) = position
  end

  (* A functional stream, taken apart so that reading a character allocates nothing. *)
  datatype instream =
    Cursor of {chunk : In.chunk ref, data : vector ref, index : int ref, shared : bool ref}

  fun cursor ((chunk as In.Chunk {data, ...}, index), shared) =
    Cursor {chunk = ref chunk, data = ref data, index = ref index, shared = ref shared}

  fun peek (Cursor {chunk, index, ...}) = (!chunk, !index)

  (* A chunk that no one else can reach is cut from the chain. Otherwise a dead chunk that the
     collector has not yet examined would keep all later ones alive. *)
  fun advance (Cursor {chunk, data, index, shared}, (target as In.Chunk new, i)) =
    let val In.Chunk {next, ...} = !chunk
    in
      index := i;
      if next = #next new then ()
      else (if !shared then () else next := In.Unread; chunk := target; data := #data new)
    end

  (* The first chunk of a standard stream is static, and must not lead to the shared chain. *)
  fun share (stream as Cursor {chunk, index, shared, ...}) =
    if !shared then ()
    else
      let
        val In.Chunk {data, start, next, source} = !chunk
        val copy = In.Chunk {data = data, start = start, next = ref (!next), source = source}
      in
        advance (stream, (copy, !index));
        shared := true
      end

  structure Common =
    Imperative
      (structure StreamIO = Stream
       type instream = instream
       fun mkInstream stream = cursor (stream, true)
       fun getInstream stream = (share stream; peek stream)
       fun setInstream (stream as Cursor {shared, ...}, new) =
         (shared := true; advance (stream, new))
       val peek = peek
       val advance = advance)

  open Common

  (* The element after the last of this chunk. *)
  fun beyond (stream as Cursor {chunk, ...}, consume) =
    ( Hint.rarely ()
    ; case In.follow (if consume then "input1" else "lookahead", !chunk) of
        In.More (next as In.Chunk {data, ...}) =>
          (advance (stream, (next, if consume then 1 else 0)); SOME (sub (data, 0)))
      | In.End next => (if consume then advance (stream, (next, 0)) else (); NONE)
      | In.Unread => NONE )

  fun input1 (stream as Cursor {data = ref data, index as ref i, ...}) =
    if i < length data then (index := Unchecked.next i; SOME (sub (data, i)))
    else beyond (stream, true)

  fun lookahead (stream as Cursor {data = ref data, index = ref i, ...}) =
    if i < length data then SOME (sub (data, i)) else beyond (stream, false)

  fun endOfStream (stream as Cursor {data, index, ...}) =
    !index = length (!data) andalso Common.endOfStream stream

  fun start (source, data) = cursor ((In.chunk (source, data, NONE), 0), false)

  fun readFrom (fd, name) =
    let
      fun read () =
        fromString (Descriptor.read (fd, Descriptor.chunkSize))
        handle failure =>
          if Descriptor.wouldBlock failure then (ignore (Descriptor.await (fd, false, ~1)); read ())
          else raise failure
    in
      start
        ( { name = name, origin = In.Device (File (fd, name)), state = ref In.Active, read = read
          , readNB = fn () => if Descriptor.await (fd, false, 0) then SOME (read ()) else NONE
          , position = fn () => position fd, close = fn () => Descriptor.close fd }
        , fromString "" )
    end

  fun readMemory (name, data) =
    start
      ( { name = name, origin = In.Device Memory, state = ref In.Active
        , read = fn () => fromString "", readNB = fn () => SOME (fromString "")
        , position = fn () => NONE, close = ignore }
      , data )

  fun writeTo file = mkOutstream (Stream.Direct (FileOutput.new file))

  fun known (SOME fd) = fd
    | known NONE = raise System.error (System.constant "EBADF")

  fun inFd stream =
    case peek stream of
      (In.Chunk {source = {origin, ...}, ...}, _) =>
        case origin of
          In.Device (File (fd, _)) => fd
        | In.Device Memory => known NONE
        | In.Reader (PrimIO.RD {ioDesc, ...}) => known ioDesc

  fun outFd stream =
    case getOutstream stream of
      Stream.Direct {fd, ...} => fd
    | Stream.Layered {writer = PrimIO.WR {ioDesc, ...}, ...} => known ioDesc

  fun openFile (function, name, flags) =
    (Descriptor.openFile (name, flags, Descriptor.readableAndWritable), name)
    handle cause => IOError.fail (name, function) cause

  fun openIn name = readFrom (openFile ("openIn", name, System.constant "O_RDONLY"))
  fun openOut name = writeTo (openFile ("openOut", name, Descriptor.creating "O_TRUNC"))
  fun openAppend name = writeTo (openFile ("openAppend", name, Descriptor.creating "O_APPEND"))
end
