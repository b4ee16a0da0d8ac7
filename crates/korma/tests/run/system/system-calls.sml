(* The calls that posix.sml leaves out: modes, owners and times, descriptors, process groups,
   a terminal, and the options and flags of sockets. All stay within this folder and this machine. *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
fun try f = (f (); "ok") handle OS.SysErr (_, SOME error) => OS.errorName error
val (int, bool) = (Int.toString, Bool.toString)
fun bytes text = Word8VectorSlice.full (Byte.stringToBytes text)
val text = Byte.bytesToString

structure F = Posix.FileSys
structure Env = Posix.ProcEnv
structure Proc = Posix.Process
structure Tty = Posix.TTY
fun mode path = SysWord.fmt StringCvt.OCT (F.S.toWord (F.ST.mode (F.stat path)))

val fd = F.creat ("f", F.S.irwxu)
val () = say "files"
  [ (F.chmod ("f", F.S.irusr); mode "f"), (F.fchmod (fd, F.S.flags [F.S.irwxu, F.S.irgrp]); mode "f")
  , try (fn () => F.chown ("f", Env.geteuid (), Env.getegid ()))
  , try (fn () => F.fchown (fd, Env.geteuid (), Env.getegid ()))
  , ( F.utime ("f", SOME {actime = Time.fromSeconds 5, modtime = Time.fromSeconds 5000000000})
    ; Time.fmt 0 (F.ST.atime (F.stat "f")) ^ "," ^ Time.fmt 0 (F.ST.mtime (F.stat "f")) )
  , (F.symlink {old = "f", new = "l"}; F.readlink "l"), bool (F.ST.ino (F.stat "l") = F.ST.ino (F.fstat fd))
  , (F.mkdir ("d", F.S.irwxu); mode "d"), try (fn () => F.rename {old = "f", new = "d"})
  , try (fn () => F.rmdir "f"), try (fn () => F.readlink "f"), bool (F.access ("f", [F.A_READ, F.A_EXEC]))
  , bool (valOf (F.fpathconf (fd, "NAME_MAX")) >= 0w14), try (fn () => Posix.IO.fsync fd) ]

val copy = Posix.IO.dupfd {old = fd, base = F.wordToFD 0w40}
val whole = Posix.IO.FLock.flock {ltype = Posix.IO.F_WRLCK, whence = Posix.IO.SEEK_SET, start = 0, len = 0, pid = NONE}
val () = say "descriptors"
  [ bool (F.fdToWord copy >= 0w40)
  , (Posix.IO.setfd (copy, Posix.IO.FD.cloexec); bool (Posix.IO.getfd copy = Posix.IO.FD.cloexec))
  , (Posix.IO.dup2 {old = fd, new = copy}; bool (Posix.IO.getfd copy = Posix.IO.FD.cloexec))
  , (Posix.IO.setfl (fd, F.O.append); bool (F.O.allSet (F.O.append, #1 (Posix.IO.getfl copy))))
  , try (fn () => Posix.IO.setlkw (fd, whole)), try (fn () => Posix.IO.readVec (fd, 1))
  , try (fn () => Posix.IO.lseek (fd, ~1, Posix.IO.SEEK_SET))
  , try (fn () => Posix.IO.close copy), try (fn () => Posix.IO.close copy) ]

fun inChild work = case Proc.fork () of NONE => (work (); Proc.exit 0w0) | SOME child => child
fun signal (_, Proc.W_SIGNALED it) = "killed" ^ SysWord.toString (Posix.Signal.toWord it)
  | signal (_, Proc.W_STOPPED _) = "stopped"
  | signal (_, status) = bool (status = Proc.W_EXITED)
val paused = inChild Proc.pause
val () = say "processes"
  [ try (fn () => Env.setpgid {pid = SOME paused, pgid = NONE})
  , bool (isSome (Proc.waitpid_nh (Proc.W_CHILD paused, [])))
  , (Proc.kill (Proc.K_GROUP paused, Posix.Signal.stop); signal (Proc.waitpid (Proc.W_GROUP paused, [Proc.W.untraced])))
  , (Proc.kill (Proc.K_PROC paused, Posix.Signal.kill); signal (Proc.wait ())), try Proc.wait
  , (inChild (fn () => Proc.execp ("true", ["true"])); signal (Proc.wait ()))
  , (Proc.alarm (Time.fromSeconds 1000); bool (Time.> (Proc.alarm Time.zeroTime, Time.fromSeconds 900)))
  , try (fn () => Env.setuid (Env.getuid ())), try (fn () => Env.setgid (Env.getgid ())), try Env.getgroups
  , Env.ctermid (), try (fn () => Env.ttyname fd), Posix.SysDB.Passwd.name (Posix.SysDB.getpwuid (Env.wordToUid 0w0))
  , SysWord.toString (Env.gidToWord (Posix.SysDB.Group.gid (Posix.SysDB.getgrnam "root"))) ]
val _ = inChild (fn () => say "session" [bool (Env.setsid () = Env.getpid ()), bool (Env.getpgrp () = Env.getpid ())])
val _ = Proc.wait ()

(* Opening this makes a new pseudo-terminal. *)
val terminal = F.openf ("/dev/ptmx", F.O_RDWR, F.O.noctty)
val {iflag, oflag, cflag, lflag, cc, ...} = Tty.fieldsOf (Tty.TC.getattr terminal)
val () =
  Tty.TC.setattr (terminal, Tty.TC.sanow, Tty.termios
    { iflag = iflag, oflag = oflag, cflag = cflag, lflag = Tty.L.clear (Tty.L.echo, lflag)
    , cc = Tty.V.update (cc, [(Tty.V.eof, #"x")]), ispeed = Tty.b9600, ospeed = Tty.b9600 })
val changed = Tty.TC.getattr terminal
val () = say "terminal"
  [ bool (Env.isatty terminal), bool (Tty.L.anySet (Tty.L.echo, lflag))
  , bool (Tty.L.anySet (Tty.L.echo, Tty.getlflag changed)), str (Tty.V.sub (Tty.getcc changed, Tty.V.eof))
  , bool (Tty.CF.getospeed changed = Tty.b9600), try (fn () => Tty.TC.drain terminal)
  , try (fn () => Tty.TC.flush (terminal, Tty.TC.ioflush)), try (fn () => Tty.TC.flow (terminal, Tty.TC.oon))
  , try (fn () => Tty.TC.sendbreak (fd, 0)), try (fn () => Tty.TC.getpgrp fd) ]

val anywhere = INetSock.toAddr (valOf (NetHostDB.fromString "127.0.0.1"), 0)
val server = INetSock.TCP.socket ()
val () = (Socket.bind (server, anywhere); Socket.listen (server, 1))
val client : Socket.active INetSock.stream_sock = INetSock.TCP.socket ()
val _ = Socket.connectNB (client, Socket.Ctl.getSockName server)
val (served, _) = Socket.accept server
fun await (rds, exs) =
  Socket.select {rds = map Socket.sockDesc rds, wrs = [], exs = map Socket.sockDesc exs, timeout = NONE}
val () = say "tcp"
  [ bool (Socket.sameAddr (Socket.Ctl.getPeerName client, Socket.Ctl.getSockName server))
  , (INetSock.TCP.setNODELAY (client, true); bool (INetSock.TCP.getNODELAY client))
  , (Socket.Ctl.setKEEPALIVE (client, true); bool (Socket.Ctl.getKEEPALIVE client))
  , (Socket.Ctl.setLINGER (client, SOME (Time.fromSeconds 3)); Time.fmt 0 (valOf (Socket.Ctl.getLINGER client)))
  , (Socket.Ctl.setRCVBUF (client, 20000); bool (Socket.Ctl.getRCVBUF client >= 20000))
  , bool (Socket.Ctl.getERROR client), int (Socket.sendVec' (client, bytes "!", {don't_route = false, oob = true}))
  , int (length (#exs (await ([], [served])))), bool (Socket.Ctl.getATMARK served)
  , text (Socket.recvVec' (served, 1, {peek = false, oob = true}))
  , try (fn () => Socket.bind (INetSock.TCP.socket () : Socket.passive INetSock.stream_sock, Socket.Ctl.getSockName server))
  , try (fn () => Socket.Ctl.getPeerName server) ]

val (a, b) = (INetSock.UDP.socket (), INetSock.UDP.socket ())
val () = (Socket.bind (a, anywhere); Socket.bind (b, anywhere))
val room = Word8Array.array (3, 0w46)
val () = say "udp"
  [ bool (isSome (Socket.recvVecFromNB (b, 9))), bool (Socket.sendVecToNB (a, Socket.Ctl.getSockName b, bytes "cut short"))
  , bool (Socket.sameAddr (#2 (Socket.recvArrFrom (b, Word8ArraySlice.full room)), Socket.Ctl.getSockName a))
  , text (Word8Array.vector room), try (fn () => Socket.recvVecFrom (b, ~1)) handle Size => "Size" ]

val (near : Socket.active UnixSock.stream_sock, far) = UnixSock.Strm.socketPair ()
fun fill sent = case Socket.sendVecNB (near, bytes "0123456789") of SOME n => fill (sent + n) | NONE => sent
fun drain got = case Socket.recvVecNB (far, 999) of SOME v => drain (got + Word8Vector.length v) | NONE => got
val () = say "unix"
  [ bool (fill 0 = drain 0), "<" ^ UnixSock.fromAddr (Socket.Ctl.getSockName near) ^ ">"
  , try (fn () => UnixSock.toAddr (CharVector.tabulate (200, fn _ => #"a")))
  , try (fn () => Socket.connect (UnixSock.Strm.socket () : Socket.active UnixSock.stream_sock, UnixSock.toAddr "missing")) ]
