signature MLTON_PROCESS =
sig
  type pid

  val spawn : {path : string, args : string list} -> pid
  val spawne : {path : string, args : string list, env : string list} -> pid
  val spawnp : {file : string, args : string list} -> pid

  type ('stdin, 'stdout, 'stderr) t
  type input
  type output
  type none
  type chain
  type any

  exception MisuseOfForget
  exception DoublyRedirected

  structure Child :
  sig
    type ('use, 'dir) t

    val binIn : (BinIO.instream, input) t -> BinIO.instream
    val binOut : (BinIO.outstream, output) t -> BinIO.outstream
    val textIn : (TextIO.instream, input) t -> TextIO.instream
    val textOut : (TextIO.outstream, output) t -> TextIO.outstream
    val fd : (Posix.FileSys.file_desc, 'dir) t -> Posix.FileSys.file_desc
    val remember : (any, 'dir) t -> ('use, 'dir) t
  end

  structure Param :
  sig
    type ('use, 'dir) t

    val child : (chain, 'dir) Child.t -> (none, 'dir) t
    val fd : Posix.FileSys.file_desc -> (none, 'dir) t
    val file : string -> (none, 'dir) t
    val forget : ('use, 'dir) t -> (any, 'dir) t
    val null : (none, 'dir) t
    val pipe : ('use, 'dir) t
    val self : (none, 'dir) t
  end

  val create :
    { path : string, args : string list, env : string list option
    , stdin : ('stdin, input) Param.t
    , stdout : ('stdout, output) Param.t
    , stderr : ('stderr, output) Param.t }
    -> ('stdin, 'stdout, 'stderr) t

  val getStdin : ('stdin, 'stdout, 'stderr) t -> ('stdin, output) Child.t
  val getStdout : ('stdin, 'stdout, 'stderr) t -> ('stdout, input) Child.t
  val getStderr : ('stdin, 'stdout, 'stderr) t -> ('stderr, input) Child.t
  val kill : ('stdin, 'stdout, 'stderr) t * Posix.Signal.signal -> unit
  val reap : ('stdin, 'stdout, 'stderr) t -> Posix.Process.exit_status
end

signature MLTON_PROC_ENV =
sig
  type gid

  val setenv : {name : string, value : string} -> unit
  val setgroups : gid list -> unit
end

signature MLTON_RUSAGE =
sig
  type t = {utime : Time.time, stime : Time.time}

  val measureGC : bool -> unit
  val rusage : unit -> {children : t, gc : t, self : t}
end

signature MLTON_IO =
sig
  type instream
  type outstream

  val inFd : instream -> Posix.IO.file_desc
  val outFd : outstream -> Posix.IO.file_desc
  val newIn : Posix.IO.file_desc * string -> instream
  val newOut : Posix.IO.file_desc * string -> outstream
  val mkstemp : string -> string * outstream
  val mkstemps : {prefix : string, suffix : string} -> string * outstream
  val tempPrefix : string -> string
end

signature MLTON_TEXT_IO = MLTON_IO
signature MLTON_BIN_IO = MLTON_IO

signature MLTON_PLATFORM =
sig
  structure Arch :
  sig
    datatype t =
      Alpha | AMD64 | ARM | ARM64 | HPPA | IA64 | LoongArch64 | m68k | MIPS | MIPS64 | PowerPC
    | PowerPC64 | RISCV | RISCV64 | S390 | Sparc | Wasm32 | X86

    val host : t
    val fromString : string -> t option
    val toString : t -> string
  end

  structure Format :
  sig
    datatype t = Archive | Executable | LibArchive | Library

    val host : t
    val fromString : string -> t option
    val toString : t -> string
  end

  structure OS :
  sig
    datatype t =
      AIX | Cygwin | Darwin | FreeBSD | HPUX | Hurd | Linux | MinGW | NetBSD | OpenBSD | Solaris
    | WASI

    val host : t
    val fromString : string -> t option
    val toString : t -> string
  end
end

signature MLTON_INT_INF =
sig
  type t

  structure BigWord : WORD
  structure SmallInt : INTEGER

  (* A big number is its sign, 0 or 1, and then its limbs, the least significant first. *)
  datatype rep = Big of BigWord.word vector | Small of SmallInt.int

  val rep : t -> rep
  val fromRep : rep -> t option
  val isSmall : t -> bool
  val areSmall : t * t -> bool
  val gcd : t * t -> t
end

signature MLTON_REAL =
sig
  type t

  val fromWord : word -> t
  val fromLargeWord : LargeWord.word -> t
  val toWord : IEEEReal.rounding_mode -> t -> word
  val toLargeWord : IEEEReal.rounding_mode -> t -> LargeWord.word
end
