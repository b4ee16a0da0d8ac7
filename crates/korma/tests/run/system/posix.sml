(* Descriptors, child processes and sockets, all within this folder and the loopback interface. *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
fun try f = f () handle IO.Io {cause, ...} => "Io/" ^ try (fn () => raise cause)
                      | OS.SysErr (_, SOME error) => OS.errorName error
                      | other => exnName other
fun option _ NONE = "NONE"
  | option show (SOME x) = show x
fun quoted text = "\"" ^ String.toString text ^ "\""
val (int, bool) = (Int.toString, Bool.toString)

structure F = Posix.FileSys
structure Proc = Posix.Process
fun bytes text = Word8VectorSlice.full (Byte.stringToBytes text)
val text = Byte.bytesToString
fun status Proc.W_EXITED = "exited"
  | status (Proc.W_EXITSTATUS code) = "status" ^ Word8.toString code
  | status (Proc.W_SIGNALED signal) = "signal" ^ SysWord.toString (Posix.Signal.toWord signal)
  | status (Proc.W_STOPPED _) = "stopped"

val _ = F.umask F.S.iwoth
val fd = F.createf ("f", F.O_RDWR, F.O.flags [F.O.excl, F.O.sync], F.S.flags [F.S.irusr, F.S.iwusr, F.S.iwoth])
val () = say "file" [int (Posix.IO.writeVec (fd, bytes "abcdef")), Position.toString (Posix.IO.lseek (fd, ~4, Posix.IO.SEEK_END)),
  text (Posix.IO.readVec (fd, 3)), (F.ftruncate (fd, 2); F.link {old = "f", new = "g"}; int (F.ST.nlink (F.fstat fd))),
  Position.toString (F.ST.size (F.stat "g")), SysWord.fmt StringCvt.OCT (F.S.toWord (F.S.intersect [F.ST.mode (F.stat "g"), F.S.flags [F.S.irwxu, F.S.irwxo]])),
  bool (#2 (Posix.IO.getfl fd) = F.O_RDWR), bool (F.ST.uid (F.stat "f") = Posix.ProcEnv.geteuid ()),
  (F.mkfifo ("p", F.S.irwxu); bool (F.ST.isFIFO (F.lstat "p"))),
  try (fn () => (F.createf ("f", F.O_RDWR, F.O.excl, F.S.irwxu); "")), try (fn () => (Posix.TTY.TC.getattr fd; "")),
  bool (OS.IO.kind (F.fdToIOD fd) = OS.IO.Kind.file), bool (Posix.ProcEnv.sysconf "CLK_TCK" > 0w0),
  try (fn () => (F.pathconf (".", "NONSENSE"); "")), #2 (valOf (List.find (fn (key, _) => key = "sysname") (Posix.ProcEnv.uname ())))]

val lock = Posix.IO.FLock.flock {ltype = Posix.IO.F_WRLCK, whence = Posix.IO.SEEK_SET, start = 0, len = 1, pid = NONE}
val _ = Posix.IO.setlk (fd, lock)
val {infd, outfd} = Posix.IO.pipe ()
fun ready () = int (length (OS.IO.poll ([OS.IO.pollIn (valOf (OS.IO.pollDesc (F.fdToIOD infd)))], SOME Time.zeroTime)))
val idle = ready ()
val () =
  case Proc.fork () of
    NONE =>
      ( Posix.IO.writeVec (outfd, bytes (bool (Posix.IO.FLock.pid (Posix.IO.getlk (fd, lock)) = SOME (Posix.ProcEnv.getppid ()))))
      ; Proc.exece ("/bin/sh", ["sh", "-c", "exit $CODE"], ["CODE=7"]) )
  | SOME child => say "fork" [status (#2 (Proc.waitpid (Proc.W_CHILD child, []))), idle, ready (), text (Posix.IO.readVec (infd, 9))]

val child = Unix.execute ("/bin/sh", ["-c", "read line; echo \"<$line>\"; exit 2"])
val (from, to) = Unix.streamsOf child
val () = (TextIO.output (to, "hello\n"); TextIO.flushOut to)
val sleeper : (TextIO.instream, TextIO.outstream) Unix.proc = Unix.execute ("/bin/sh", ["-c", "read line"])
val () = say "unix" [quoted (TextIO.inputAll from), status (Unix.fromStatus (Unix.reap child)),
  (Unix.kill (sleeper, Posix.Signal.kill); status (Unix.fromStatus (Unix.reap sleeper))),
  try (fn () => (Unix.execute ("./missing", []) : (unit, unit) Unix.proc; ""))]

val () = say "addresses" (map (option NetHostDB.toString o NetHostDB.fromString) ["127.0.0.1", "127.1", "0x7f.010.258", "2130706433", "x"])
val loopback = valOf (NetHostDB.fromString "127.0.0.1")
val server = INetSock.TCP.socket ()
val () = (Socket.Ctl.setREUSEADDR (server, true); Socket.bind (server, INetSock.toAddr (loopback, 0)); Socket.listen (server, 1))
val nobody = isSome (Socket.acceptNB server)
val client : Socket.active INetSock.stream_sock = INetSock.TCP.socket ()
val () = Socket.connect (client, Socket.Ctl.getSockName server)
val (served, peer) = Socket.accept server
fun readable socket = length (#rds (Socket.select {rds = [Socket.sockDesc socket], wrs = [], exs = [], timeout = NONE}))
val buffer = Word8Array.array (4, 0wx2E)
val () = say "tcp" [bool nobody, bool (Socket.Ctl.getREUSEADDR server), NetHostDB.toString (#1 (INetSock.fromAddr peer)),
  Socket.AF.toString (Socket.familyOfAddr peer), bool (Socket.sameAddr (peer, Socket.Ctl.getSockName client)),
  option text (Socket.recvVecNB (served, 9)), int (Socket.sendVec (client, bytes "ping")), int (readable served),
  int (Socket.Ctl.getNREAD served), text (Socket.recvVec' (served, 3, {peek = true, oob = false})),
  int (Socket.recvArr (served, Word8ArraySlice.slice (buffer, 1, SOME 2))), text (Word8Array.vector buffer),
  (Socket.shutdown (client, Socket.NO_SENDS); text (Socket.recvVec (served, 9))), quoted (text (Socket.recvVec (served, 9)))]
val () = (Socket.close client; Socket.close served; Socket.close server)

val (a, b) = (UnixSock.DGrm.socket (), UnixSock.DGrm.socket ())
val () = (Socket.bind (a, UnixSock.toAddr "a.socket"); Socket.bind (b, UnixSock.toAddr "b.socket"))
val () = Socket.sendVecTo (a, UnixSock.toAddr "b.socket", bytes "datagram")
val (message, sender) = Socket.recvVecFrom (b, 20)
val () = say "datagram" [text message, UnixSock.fromAddr sender, Socket.SOCK.toString (Socket.Ctl.getTYPE a)]
