signature TEXT_STREAM_IO =
sig
  include STREAM_IO where type vector = string where type elem = char

  val inputLine : instream -> (string * instream) option
  val outputSubstr : outstream * CharVectorSlice.slice -> unit
end

signature TEXT_IO =
sig
  structure StreamIO : TEXT_STREAM_IO
    where type reader = TextPrimIO.reader
    where type writer = TextPrimIO.writer
    where type pos = TextPrimIO.pos

  type vector = string
  type elem = char
  type instream
  type outstream

  val input : instream -> string
  val input1 : instream -> char option
  val inputN : instream * int -> string
  val inputAll : instream -> string
  val inputLine : instream -> string option
  val canInput : instream * int -> int option
  val lookahead : instream -> char option
  val closeIn : instream -> unit
  val endOfStream : instream -> bool

  val output : outstream * string -> unit
  val output1 : outstream * char -> unit
  val outputSubstr : outstream * CharVectorSlice.slice -> unit
  val flushOut : outstream -> unit
  val closeOut : outstream -> unit

  val openIn : string -> instream
  val openOut : string -> outstream
  val openAppend : string -> outstream
  val openString : string -> instream

  val stdIn : instream
  val stdOut : outstream
  val stdErr : outstream
  val print : string -> unit

  val scanStream :
    ((char, StreamIO.instream) StringCvt.reader -> ('a, StreamIO.instream) StringCvt.reader)
    -> instream -> 'a option

  val mkInstream : StreamIO.instream -> instream
  val getInstream : instream -> StreamIO.instream
  val setInstream : instream * StreamIO.instream -> unit
  val mkOutstream : StreamIO.outstream -> outstream
  val getOutstream : outstream -> StreamIO.outstream
  val setOutstream : outstream * StreamIO.outstream -> unit
  val getPosOut : outstream -> StreamIO.out_pos
  val setPosOut : outstream * StreamIO.out_pos -> unit
end

structure TextIO :> TEXT_IO
  where type instream = TextStreams.instream
  where type outstream = TextStreams.outstream =
struct
  open TextStreams

  (* Gives the empty string at an end of stream. A last line that lacks its newline gets one. *)
  fun line stream =
    let
      fun enough (data, i, _) =
        let val found = findNewline (data, i)
        in if found < 0 then NONE else SOME (found + 1 - i)
        end
    in
      case In.gather {function = "inputLine", enough = enough, passEnd = false} stream of
        ([], rest) => ("", rest)
      | (parts as last :: _, rest) =>
          (In.join (if sub (last, size last - 1) = #"\n" then parts else "\n" :: parts), rest)
    end

  structure StreamIO =
  struct
    open Stream

    fun inputLine stream = case line stream of ("", _) => NONE | found => SOME found

    fun outputSubstr (stream, slice) =
      let val (text, start, count) = CharVectorSlice.base slice
      in outputPart (stream, text, start, count)
      end
  end

  fun inputLine stream =
    case StreamIO.inputLine (peek stream) of
      SOME found => SOME (consumed (stream, found))
    | NONE => NONE

  fun outputSubstr (stream, slice) = StreamIO.outputSubstr (getOutstream stream, slice)

  fun openString text = readMemory ("<string>", text)

  val stdIn = readFrom (Descriptor.Fd 0, "<stdin>")
  val stdOut = Out (ref (Stream.Direct (FileOutput.standard (Output.stdOut, 1))))
  val stdErr = Out (ref (Stream.Direct (FileOutput.standard (Output.stdErr, 2))))

  val print = Output.print

  fun setOutstream (stream, new) =
    ( Common.setOutstream (stream, new)
    ; if stream = stdOut then
        Output.redirection := SOME (fn text => (output (stdOut, text); flushOut stdOut))
      else () )

  fun setPosOut (stream, position) = setOutstream (stream, StreamIO.setPosOut position)

  fun scanStream scan stream =
    case scan StreamIO.input1 (getInstream stream) of
      SOME (value, rest) => (setInstream (stream, rest); SOME value)
    | NONE => NONE
end
