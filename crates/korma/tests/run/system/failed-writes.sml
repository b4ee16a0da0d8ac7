(* A write that nobody can read raises an exception, and a child process sees the usual signals. *)
fun try write =
  (write (); print "written\n")
  handle IO.Io {cause = OS.SysErr (_, SOME error), ...} => print ("Io " ^ OS.errorName error ^ "\n")
       | OS.SysErr (_, SOME error) => print (OS.errorName error ^ "\n")
val bytes = Word8VectorSlice.full (Byte.stringToBytes "lost")

val {infd, outfd} = Posix.IO.pipe ()
val () = Posix.IO.close infd
val () = try (fn () => Posix.IO.writeVec (outfd, bytes))
val stream = MLton.TextIO.newOut (outfd, "pipe")
val () = try (fn () => (TextIO.output (stream, "lost"); TextIO.flushOut stream))

val (near : Socket.active UnixSock.stream_sock, far) = UnixSock.Strm.socketPair ()
val () = Socket.close far
val () = try (fn () => Socket.sendVec (near, bytes))

fun report (Posix.Process.W_SIGNALED signal) = print (Bool.toString (signal = Posix.Signal.pipe) ^ "\n")
  | report _ = print "survived\n"
val () = report (Posix.Process.fromStatus (OS.Process.system "kill -PIPE $$"))
val () =
  case Posix.Process.fork () of
    NONE => OS.Process.sleep (Time.fromSeconds 20)
  | SOME child =>
      (Posix.Process.kill (Posix.Process.K_PROC child, Posix.Signal.pipe); report (#2 (Posix.Process.wait ())))
