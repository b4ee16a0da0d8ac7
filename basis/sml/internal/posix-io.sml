(* Posix.IO, with what `Children` needs. *)
structure PosixIO =
struct
  open System PosixIds

  datatype file_desc = datatype Descriptor.t

  fun pipe () =
    let val ends = Array.array (2, 0)
    in
      run (fn () => (_import "pipe" : int32 array -> int32;) ends);
      {infd = Fd (Array.sub (ends, 0)), outfd = Fd (Array.sub (ends, 1))}
    end

  fun control (Fd fd, command, argument) =
    call (fn () =>
      (_import "korma_fcntl" : int32 * int32 * int32 -> int32;) (fd, constant command, argument))

  fun dupfd {old, base = Fd base} = Fd (control (old, "F_DUPFD", base))
  fun dup fd = dupfd {old = fd, base = Fd 0}
  fun dup2 {old = Fd old, new = Fd new} =
    run (fn () => (_import "dup2" : int32 * int32 -> int32;) (old, new))
  val close = Descriptor.close

  val readVec = BinFiles.readVec
  val readArr = BinFiles.readArr
  val writeVec = BinFiles.writeVec
  val writeArr = BinFiles.writeArr

  datatype whence = SEEK_SET | SEEK_CUR | SEEK_END

  fun whenceCode SEEK_SET = constant "SEEK_SET"
    | whenceCode SEEK_CUR = constant "SEEK_CUR"
    | whenceCode SEEK_END = constant "SEEK_END"

  (* The first of the choices that has a code, or else the last. *)
  fun decode (_, [], last) _ = last
    | decode (encode, choice :: others, last) (code : int32) =
        if encode choice = code then choice else decode (encode, others, last) code

  structure FD =
  struct
    structure Flags = Flags (val all = constant "FD_CLOEXEC")
    open Flags

    val cloexec = all
  end

  structure O = PosixFileSys.O

  datatype open_mode = datatype PosixFileSys.open_mode

  fun getfd fd = FD.fromC (control (fd, "F_GETFD", 0))
  fun setfd (fd, flags) = ignore (control (fd, "F_SETFD", FD.toC flags))

  fun getfl fd =
    let val bits = control (fd, "F_GETFL", 0)
    in
      ( O.fromWord (Convert.wrap bits)
      , decode (PosixFileSys.modeBits, [O_RDONLY, O_WRONLY], O_RDWR)
          ((_prim "and" : int32 * int32 -> int32) (bits, constant "O_ACCMODE")) )
    end

  fun setfl (fd, flags) = ignore (control (fd, "F_SETFL", O.toC flags))

  fun lseek (fd, offset : Position.int, whence) : Position.int =
    Convert.wrap (Descriptor.seek (fd, Convert.wrap offset, whenceCode whence))

  fun fsync (Fd fd) = run (fn () => (_import "fsync" : int32 -> int32;) fd)

  datatype lock_type = F_RDLCK | F_WRLCK | F_UNLCK

  fun lockCode F_RDLCK = constant "F_RDLCK"
    | lockCode F_WRLCK = constant "F_WRLCK"
    | lockCode F_UNLCK = constant "F_UNLCK"

  structure FLock =
  struct
    datatype flock =
      Lock of
        { ltype : lock_type, whence : whence, start : Position.int, len : Position.int
        , pid : pid option }

    val flock = Lock
    fun ltype (Lock fields) = #ltype fields
    fun whence (Lock fields) = #whence fields
    fun start (Lock fields) = #start fields
    fun len (Lock fields) = #len fields
    fun pid (Lock fields) = #pid fields
  end

  fun lock command (Fd fd, FLock.Lock {ltype, whence, start, len, ...}) =
    let
      val fields : int64 array =
        Array.fromList
          [ Convert.wrap (lockCode ltype), Convert.wrap (whenceCode whence)
          , Convert.wrap start, Convert.wrap len, 0 ]
      fun field i = Convert.wrap (Array.sub (fields, i))
    in
      run (fn () =>
        (_import "korma_lock" : int32 * int32 * int64 array -> int32;)
          (fd, constant command, fields));
      FLock.Lock
        { ltype = decode (lockCode, [F_RDLCK, F_WRLCK], F_UNLCK) (field 0)
        , whence = decode (whenceCode, [SEEK_SET, SEEK_CUR], SEEK_END) (field 1)
        , start = field 2, len = field 3
        , pid = case field 4 of 0 => NONE | pid => SOME (Pid pid) }
    end

  fun getlk request = lock "F_GETLK" request
  fun setlk request = lock "F_SETLK" request
  fun setlkw request = lock "F_SETLKW" request

  (* Readers and writers work whichever mode the descriptor is in. *)
  fun mkBinReader {fd, name, initBlkMode = _} = BinFiles.reader (fd, name)
  fun mkTextReader {fd, name, initBlkMode = _} = TextFiles.reader (fd, name)

  fun mkBinWriter {fd, name, chunkSize, appendMode = _, initBlkMode = _} =
    BinFiles.writer (fd, name, chunkSize)

  fun mkTextWriter {fd, name, chunkSize, appendMode = _, initBlkMode = _} =
    TextFiles.writer (fd, name, chunkSize)
end
