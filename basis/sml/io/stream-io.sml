functor StreamIO
  (structure PrimIO : PRIM_IO
   structure Vector : MONO_VECTOR
   structure VectorSlice : MONO_VECTOR_SLICE
   structure Array : MONO_ARRAY
   sharing type PrimIO.elem = Vector.elem = VectorSlice.elem = Array.elem
   sharing type PrimIO.vector = Vector.vector = VectorSlice.vector = Array.vector
   sharing type PrimIO.vector_slice = VectorSlice.slice
   sharing type PrimIO.array = Array.array
   val someElem : PrimIO.elem)
  :> STREAM_IO
       where type elem = PrimIO.elem
       where type vector = PrimIO.vector
       where type reader = PrimIO.reader
       where type writer = PrimIO.writer
       where type pos = PrimIO.pos =
struct
  structure In =
    Instream
      (structure PrimIO = PrimIO
       open Vector
       val empty = fromList []
       fun extract (vector, start, count) =
         VectorSlice.vector (VectorSlice.slice (vector, start, SOME count))
       type device = PrimIO.reader
       fun readerOf reader : device = reader)

  structure Out =
    Outstream
      (structure PrimIO = PrimIO
       structure VectorSlice = VectorSlice
       val concat = Vector.concat
       fun single elem = Vector.fromList [elem]
       fun hasNewline _ = false)

  open PrimIO In Out
end

functor ImperativeIO
  (structure StreamIO : STREAM_IO
   structure Vector : MONO_VECTOR
   structure Array : MONO_ARRAY
   sharing type StreamIO.elem = Vector.elem = Array.elem
   sharing type StreamIO.vector = Vector.vector = Array.vector) : IMPERATIVE_IO =
  Imperative
    (structure StreamIO = StreamIO
     datatype instream = In of StreamIO.instream ref
     fun mkInstream stream = In (ref stream)
     fun getInstream (In current) = !current
     fun setInstream (In current, stream) = current := stream
     val peek = getInstream
     val advance = setInstream)
