(* The extensions that programs written for MLton use, other than continuations, threads, signal
   handlers and saved worlds. *)
signature MLTON =
sig
  val isMLton : bool
  val debug : bool
  val safe : bool

  (* Whether two values are the same object, or the same number. Only references and arrays are sure
     to keep their identity. *)
  val eq : 'a * 'a -> bool

  (* Hints to make equal objects one, which are ignored. *)
  val share : 'a -> unit
  val shareAll : unit -> unit

  (* The bytes of all that is alive in the heap. It takes a full collection to tell. *)
  val sizeAll : unit -> Primitive.intInf

  structure Array : MLTON_ARRAY
  structure Vector : MLTON_VECTOR
  structure CharArray : MLTON_MONO_ARRAY
  structure CharVector : MLTON_MONO_VECTOR
  structure Word8Array : MLTON_MONO_ARRAY
  structure Word8Vector : MLTON_MONO_VECTOR

  structure Word : MLTON_WORD
  structure Word8 : MLTON_WORD
  structure Word16 : MLTON_WORD
  structure Word32 : MLTON_WORD
  structure Word64 : MLTON_WORD
  structure LargeWord : MLTON_WORD

  structure Exn : MLTON_EXN
  structure Finalizable : MLTON_FINALIZABLE
  structure GC : MLTON_GC
  structure Pointer : MLTON_POINTER
  structure Profile : MLTON_PROFILE
  structure Random : MLTON_RANDOM
  structure Weak : MLTON_WEAK

  structure BinIO : MLTON_BIN_IO
  structure TextIO : MLTON_TEXT_IO
  structure Platform : MLTON_PLATFORM
  structure ProcEnv : MLTON_PROC_ENV
  structure Process : MLTON_PROCESS
  structure Rusage : MLTON_RUSAGE

  structure IntInf : MLTON_INT_INF
  structure Real : MLTON_REAL
  structure LargeReal : MLTON_REAL

  structure Real32 :
  sig
    include MLTON_REAL

    val castFromWord : Primitive.word32 -> t
    val castToWord : t -> Primitive.word32
  end

  structure Real64 :
  sig
    include MLTON_REAL

    val castFromWord : Primitive.word64 -> t
    val castToWord : t -> Primitive.word64
  end
end

structure MLton : MLTON =
struct
  val isMLton = true
  val debug = false
  val safe = true

  val eq = _prim "identical" : 'a * 'a -> bool

  fun share _ = ()
  fun shareAll () = ()

  fun sizeAll () = (Collector.collect (); Collector.Statistics.lastBytesLive ())

  structure Array = MLtonArray
  structure Vector = MLtonVector
  structure CharArray = MLtonMonoArray (CharArray)
  structure CharVector = MLtonMonoVector (CharVector)
  structure Word8Array = MLtonMonoArray (Word8Array)
  structure Word8Vector = MLtonMonoVector (Word8Vector)

  structure Word = Bits (Word)
  structure Word8 = Bits (Word8)
  structure Word16 = Bits (Word16)
  structure Word32 = Bits (Word32)
  structure Word64 = Bits (Word64)
  structure LargeWord = Word64

  structure Exn = MLtonExn
  structure Finalizable = MLtonFinalizable
  structure GC = MLtonGC
  structure Pointer = MLtonPointer
  structure Profile = MLtonProfile
  structure Random = MLtonRandom
  structure Weak = MLtonWeak

  structure BinIO = MLtonIO (BinStreams)
  structure TextIO = MLtonIO (TextStreams)
  structure Platform = MLtonPlatform
  structure ProcEnv = MLtonProcEnv
  structure Process = MLtonProcess
  structure Rusage = MLtonRusage

  structure IntInf = MLtonIntInf
  structure Real32 = MLtonReal (structure Real = Real32 type bits = Primitive.word32)
  structure Real64 = MLtonReal (structure Real = Real64 type bits = Primitive.word64)
  structure Real = Real64
  structure LargeReal = Real64
end
