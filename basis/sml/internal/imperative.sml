(* Imperative streams over functional ones. `peek` and `advance` are `getInstream` and
   `setInstream` for a stream that does not outlive the operation. *)
functor Imperative
  (structure StreamIO : STREAM_IO
   type instream
   val mkInstream : StreamIO.instream -> instream
   val getInstream : instream -> StreamIO.instream
   val setInstream : instream * StreamIO.instream -> unit
   val peek : instream -> StreamIO.instream
   val advance : instream * StreamIO.instream -> unit) =
struct
  structure StreamIO = StreamIO

  type vector = StreamIO.vector
  type elem = StreamIO.elem
  type instream = instream

  val mkInstream = mkInstream
  val getInstream = getInstream
  val setInstream = setInstream

  fun consumed (stream, (result, rest)) = (advance (stream, rest); result)

  fun input stream = consumed (stream, StreamIO.input (peek stream))
  fun inputN (stream, wanted) = consumed (stream, StreamIO.inputN (peek stream, wanted))
  fun inputAll stream = consumed (stream, StreamIO.inputAll (peek stream))

  (* Passes an end of stream. *)
  fun input1 stream =
    case StreamIO.input1 (peek stream) of
      SOME found => SOME (consumed (stream, found))
    | NONE => (ignore (input stream); NONE)

  fun lookahead stream =
    case StreamIO.input1 (peek stream) of
      SOME (elem, _) => SOME elem
    | NONE => NONE

  fun canInput (stream, wanted) = StreamIO.canInput (peek stream, wanted)
  fun endOfStream stream = StreamIO.endOfStream (peek stream)

  fun closeIn stream =
    (StreamIO.closeIn (peek stream); while not (endOfStream stream) do ignore (input stream))

  datatype outstream = Out of StreamIO.outstream ref

  fun mkOutstream stream = Out (ref stream)
  fun output (Out current, vector) = StreamIO.output (!current, vector)
  fun output1 (Out current, elem) = StreamIO.output1 (!current, elem)
  fun flushOut (Out current) = StreamIO.flushOut (!current)
  fun closeOut (Out current) = StreamIO.closeOut (!current)
  fun getOutstream (Out current) = !current
  fun setOutstream (Out current, stream) = current := stream
  fun getPosOut (Out current) = StreamIO.getPosOut (!current)
  fun setPosOut (Out current, position) = current := StreamIO.setPosOut position
end
