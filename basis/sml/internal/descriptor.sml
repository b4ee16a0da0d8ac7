(* File descriptors, without buffers. *)
structure Descriptor :
sig
  (* Known as `OS.IO.iodesc` and as `Posix.IO.file_desc`. *)
  datatype t = Fd of System.int32

  (* The most that a stream reads or writes at a time. *)
  val chunkSize : int

  (* Permissions for everyone, which the umask then narrows. *)
  val readableAndWritable : System.int32
  (* The flags that create a file for writing, with one more that is given by its name. *)
  val creating : string -> System.int32
  (* `openFile (path, flags, permissions)` *)
  val openFile : string * System.int32 * System.int32 -> t
  val close : t -> unit

  (* The bytes that `fill` puts at the start of an array, given it and its length. *)
  val collect : int * (char array * int -> int) -> string
  val read : t * int -> string
  (* These two take a start and a count, and tell how many bytes went. *)
  val readInto : t * char array * int * int -> int
  val write : t * string * int * int -> int

  (* Whether a read or a write can go ahead within the milliseconds, which ~1 does not limit. *)
  val await : t * bool * System.int32 -> bool
  val wouldBlock : exn -> bool
  (* Gives NONE where `operation` would block. *)
  val withoutBlocking : t * (unit -> 'a) -> 'a option

  (* `seek (fd, offset, whence)` *)
  val seek : t * System.int64 * System.int32 -> System.int64
  (* NONE for a pipe, a socket or a terminal. *)
  val position : t -> System.int64 option
  (* NONE unless it is a regular file. *)
  val fileSize : t -> System.int64 option
end =
struct
  local
    open System
  in
    datatype t = Fd of int32

    val chunkSize = 32768

    val readableAndWritable : int32 = 0x1B6

    fun creating flag = constant "O_WRONLY" + constant "O_CREAT" + constant flag

    fun openFile (path, flags, permissions) =
      let val path = cString path
      in
        Fd (call (fn () =>
          (_import "korma_open" : string * int32 * int32 -> int32;) (path, flags, permissions)))
      end

    fun close (Fd fd) = if (_import "korma_close" : int32 -> int32;) fd = 0 then () else fail ()

    fun readInto (Fd fd, chars, start : int, count : int) : int =
      Convert.wrap (call64 (fn () =>
        (_import "korma_read" : int32 * char array * int64 * int64 -> int64;)
          (fd, chars, Convert.wrap start, Convert.wrap count)))

    fun collect (wanted, fill) =
      let
        val () = if wanted < 0 then raise Size else ()
        val wanted = if wanted > 16777216 then 16777216 else wanted
        val chars = Unchecked.Array.allocate wanted
        val count = fill (chars, wanted)
        val bytes = Unchecked.String.freeze chars
      in
        if count = wanted then bytes else Build.extract (bytes, 0, count)
      end

    fun read (fd, wanted) = collect (wanted, fn (chars, count) => readInto (fd, chars, 0, count))

    fun write (Fd fd, bytes, start : int, count : int) : int =
      Convert.wrap (call64 (fn () =>
        (_import "korma_write" : int32 * string * int64 * int64 -> int64;)
          (fd, bytes, Convert.wrap start, Convert.wrap count)))

    fun await (Fd fd, writing, milliseconds) =
      call (fn () =>
        (_import "korma_await" : int32 * bool * int32 -> int32;) (fd, writing, milliseconds)) > 0

    fun wouldBlock (SysErr (_, SOME (Errno code))) = code = constant "EAGAIN"
      | wouldBlock _ = false

    fun withoutBlocking (Fd fd, operation) =
      let
        val setBlocking = _import "korma_set_blocking" : int32 * bool -> int32;
        val wasBlocking = call (fn () => setBlocking (fd, false)) = 1
        fun restore () = if wasBlocking then ignore (setBlocking (fd, true)) else ()
        val result =
          SOME (operation ())
          handle failure => if wouldBlock failure then NONE else (restore (); raise failure)
      in
        restore ();
        result
      end

    val lseek = _import "lseek" : int32 * int64 * int32 -> int64;
    fun seek (Fd fd, offset, whence) = call64 (fn () => lseek (fd, offset, whence))

    fun position (Fd fd) =
      case lseek (fd, 0, constant "SEEK_CUR") of
        ~1 => NONE
      | offset => SOME offset

    fun fileSize (Fd fd) =
      case (_import "korma_file_size" : int32 -> int64;) fd of
        ~1 => NONE
      | size => SOME size
  end
end
