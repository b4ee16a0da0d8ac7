(* Output streams over any writer. *)
functor Outstream
  (structure PrimIO : PRIM_IO
   structure VectorSlice : MONO_VECTOR_SLICE
     where type slice = PrimIO.vector_slice where type vector = PrimIO.vector
   val concat : PrimIO.vector list -> PrimIO.vector
   val single : PrimIO.elem -> PrimIO.vector
   val hasNewline : PrimIO.vector -> bool) =
struct
  type outstream =
    { writer : PrimIO.writer
    , name : string
    , write : PrimIO.vector_slice -> int
    , mode : IO.buffer_mode ref
    (* The buffer, last part first, and the number of elements in it. *)
    , pending : PrimIO.vector list ref
    , count : int ref
    , active : bool ref
    , closed : bool ref }

  fun fields ({writer = PrimIO.WR fields, ...} : outstream) = fields

  fun guarded (stream : outstream, function) action =
    action () handle cause => IOError.fail (#name stream, function) cause

  fun checkActive (stream : outstream) = if !(#active stream) then () else raise IO.ClosedStream

  fun drain ({write, pending, count, ...} : outstream) =
    let
      fun loop slice =
        if VectorSlice.isEmpty slice then ()
        else loop (VectorSlice.subslice (slice, write slice, NONE))
      val parts = rev (!pending)
    in
      pending := [];
      count := 0;
      loop (VectorSlice.full (concat parts))
    end

  fun flushOut stream = guarded (stream, "flushOut") (fn () => drain stream)

  fun append function (stream as {mode, pending, count, ...} : outstream, vector) =
    guarded (stream, function) (fn () =>
      ( checkActive stream
      ; pending := vector :: !pending
      ; count := !count + VectorSlice.length (VectorSlice.full vector)
      ; if !mode = IO.NO_BUF orelse !count >= #chunkSize (fields stream)
           orelse !mode = IO.LINE_BUF andalso hasNewline vector
        then drain stream
        else () ))

  fun output arguments = append "output" arguments
  fun output1 (stream, elem) = append "output1" (stream, single elem)

  fun terminate (stream as {active, ...} : outstream) =
    (drain stream; active := false; OpenWriters.remove active)

  fun closeOut (stream as {closed, ...} : outstream) =
    if !closed then ()
    else
      guarded (stream, "closeOut") (fn () =>
        (terminate stream; closed := true; #close (fields stream) ()))

  fun getBufferMode (stream : outstream) = !(#mode stream)

  fun setBufferMode (stream : outstream, mode) =
    (#mode stream := mode; if mode = IO.NO_BUF then flushOut stream else ())

  fun mkOutstream (writer, mode) =
    let
      val PrimIO.WR {name, writeVec, ...} = PrimIO.augmentWriter writer
      val stream =
        { writer = writer, name = name
        , write = getOpt (writeVec, fn _ => raise IO.BlockingNotSupported)
        , mode = ref mode, pending = ref [], count = ref 0, active = ref true, closed = ref false }
    in
      OpenWriters.add (#active stream, fn () => flushOut stream);
      stream
    end

  fun getWriter (stream : outstream) =
    guarded (stream, "getWriter") (fn () =>
      if !(#closed stream) then raise IO.ClosedStream
      else (terminate stream; (#writer stream, !(#mode stream))))

  type out_pos = outstream * PrimIO.pos

  fun positioning (stream, function, operation) argument =
    guarded (stream, function) (fn () =>
      case operation of
        SOME operation => (checkActive stream; drain stream; operation argument)
      | NONE => raise IO.RandomAccessNotSupported)

  fun getPosOut stream = (stream, positioning (stream, "getPosOut", #getPos (fields stream)) ())

  fun setPosOut (stream, position) =
    (positioning (stream, "setPosOut", #setPos (fields stream)) position; stream)

  fun filePosOut ((_, position) : out_pos) = position
end
