(* Readers and writers on file descriptors, for elements of one byte. *)
functor ByteFiles
  (structure PrimIO : PRIM_IO where type pos = Position.int
   structure VectorSlice : MONO_VECTOR_SLICE
     where type slice = PrimIO.vector_slice where type vector = PrimIO.vector
   structure ArraySlice : MONO_ARRAY_SLICE
     where type slice = PrimIO.array_slice where type array = PrimIO.array) =
struct
  structure PrimIO = PrimIO
  structure VectorSlice = VectorSlice

  val toString = _prim "reinterpret" : PrimIO.vector -> string
  val fromString = _prim "reinterpret" : string -> PrimIO.vector
  val toChars = _prim "reinterpret" : PrimIO.array -> char array

  fun readVec (fd, wanted) = fromString (Descriptor.read (fd, wanted))

  fun readArr (fd, slice) =
    let val (array, start, count) = ArraySlice.base slice
    in Descriptor.readInto (fd, toChars array, start, count)
    end

  fun writeVec (fd, slice) =
    let val (vector, start, count) = VectorSlice.base slice
    in Descriptor.write (fd, toString vector, start, count)
    end

  fun writeArr (fd, slice) =
    let val (array, start, count) = ArraySlice.base slice
    in Descriptor.write (fd, (_prim "reinterpret" : PrimIO.array -> string) array, start, count)
    end

  fun position fd : Position.int option =
    case Descriptor.position fd of
      SOME offset => SOME (Convert.wrap offset)
    | NONE => NONE

  local
    (* What readers and writers have in common. *)
    fun channel (fd, writing) =
      let
        val closed = ref false
        fun live () = if !closed then raise IO.ClosedStream else fd
        fun seek whence (offset : Position.int) : Position.int =
          Convert.wrap (Descriptor.seek (live (), Convert.wrap offset, System.constant whence))
        val seekable = isSome (Descriptor.fileSize fd)
        fun ifSeekable operation = if seekable then SOME operation else NONE
      in
        { live = live
        , block = fn () => ignore (Descriptor.await (live (), writing, ~1))
        , ready = fn () => Descriptor.await (live (), writing, 0)
        , getPos = ifSeekable (fn () => seek "SEEK_CUR" 0)
        , setPos = ifSeekable (ignore o seek "SEEK_SET")
        , endPos = ifSeekable (fn () => Convert.wrap (valOf (Descriptor.fileSize (live ()))))
        , close = fn () => if !closed then () else (closed := true; Descriptor.close fd) }
      end

    fun blocking (live, block) operation = SOME (fn x => (block (); operation (live (), x)))

    fun nonblocking (live, ready) operation =
      SOME (fn x => if ready () then SOME (operation (live (), x)) else NONE)
  in
    fun reader (fd, name) =
      let
        val {live, block, ready, getPos, setPos, endPos, close} = channel (fd, false)
        fun avail () =
          case (Descriptor.fileSize (live ()), Descriptor.position fd) of
            (SOME size, SOME offset) =>
              (SOME (if offset < size then Convert.exact (size - offset) else 0)
               handle Overflow => NONE)
          | _ => NONE
      in
        PrimIO.RD
          { name = name, chunkSize = Descriptor.chunkSize
          , readVec = blocking (live, block) readVec, readArr = blocking (live, block) readArr
          , readVecNB = nonblocking (live, ready) readVec
          , readArrNB = nonblocking (live, ready) readArr
          , block = SOME block, canInput = SOME ready, avail = avail
          , getPos = getPos, setPos = setPos, endPos = endPos, verifyPos = getPos
          , close = close, ioDesc = SOME fd }
      end

    fun writer (fd, name, chunkSize) =
      let
        val {live, block, ready, getPos, setPos, endPos, close} = channel (fd, true)
        (* Room for one byte does not promise room for all. *)
        fun attempt write =
          SOME (fn slice => Descriptor.withoutBlocking (live (), fn () => write (fd, slice)))
      in
        PrimIO.WR
          { name = name, chunkSize = chunkSize
          , writeVec = blocking (live, block) writeVec, writeArr = blocking (live, block) writeArr
          , writeVecNB = attempt writeVec, writeArrNB = attempt writeArr
          , block = SOME block, canOutput = SOME ready
          , getPos = getPos, setPos = setPos, endPos = endPos, verifyPos = getPos
          , close = close, ioDesc = SOME fd }
      end
  end
end
