(* File descriptors, without buffers. *)
structure Descriptor =
struct
  local
    open System
  in
    (* Known as `OS.IO.iodesc` and as `Posix.IO.file_desc`. *)
    datatype t = Fd of int32

    val chunkSize = 32768

    (* Permissions for everyone, which the umask then narrows. *)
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

    (* The bytes that `fill` puts at the start of an array, given it and its length. *)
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

    (* Whether a read or a write can go ahead within the milliseconds, which ~1 does not limit. *)
    fun await (Fd fd, writing, milliseconds) =
      call (fn () =>
        (_import "korma_await" : int32 * bool * int32 -> int32;) (fd, writing, milliseconds)) > 0

    fun wouldBlock (SysErr (_, SOME (Errno code))) = code = constant "EAGAIN"
      | wouldBlock _ = false

    (* Gives NONE where `operation` would block. *)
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

    (* NONE for a pipe, a socket or a terminal. *)
    fun position (Fd fd) =
      case lseek (fd, 0, constant "SEEK_CUR") of
        ~1 => NONE
      | offset => SOME offset

    (* NONE unless it is a regular file. *)
    fun fileSize (Fd fd) =
      case (_import "korma_file_size" : int32 -> int64;) fd of
        ~1 => NONE
      | size => SOME size
  end
end
