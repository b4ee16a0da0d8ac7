(* Posix.Process, with what `Children` needs; Posix.ProcEnv and Posix.SysDB. *)
structure PosixProcess =
struct
  open System PosixIds

  datatype signal = datatype PosixSignal.signal

  fun wordToPid (word : SysWord.word) = Pid (Convert.wrap word)
  fun pidToWord (Pid pid) : SysWord.word = Convert.wrap pid

  fun fork () =
    case call (_import "fork" : unit -> int32;) of
      0 => NONE
    | child => SOME (Pid child)

  (* The runtime takes a list as its C strings, one after another. *)
  fun packed strings = Build.concat (List.map cString strings)

  fun execute (path, search, arguments, environment) =
    ( (_import "korma_exec" : string * bool * string * bool * string -> unit;)
        ( cString path, search, packed arguments
        , isSome environment, packed (getOpt (environment, [])) )
    ; fail () )

  fun exec (path, arguments) = execute (path, false, arguments, NONE)
  fun exece (path, arguments, environment) = execute (path, false, arguments, SOME environment)
  fun execp (file, arguments) = execute (file, true, arguments, NONE)

  datatype waitpid_arg = W_ANY_CHILD | W_CHILD of pid | W_SAME_GROUP | W_GROUP of pid
  datatype exit_status =
    W_EXITED | W_EXITSTATUS of Word8.word | W_SIGNALED of signal | W_STOPPED of signal

  fun fromStatus (Processes.Status bits) =
    case (bits mod 128, bits div 256 mod 256) of
      (0, 0) => W_EXITED
    | (0, code) => W_EXITSTATUS (Convert.wrap code)
    | (127, signal) => W_STOPPED (Signal signal)
    | (signal, _) => W_SIGNALED (Signal signal)

  structure W =
  struct
    structure Flags = Flags (val all = constant "WUNTRACED")
    open Flags

    val untraced = all
  end

  fun waitFor (target, options) =
    let
      val status = ref 0
      val pid =
        case target of
          W_ANY_CHILD => ~1
        | W_CHILD (Pid pid) => pid
        | W_SAME_GROUP => 0
        | W_GROUP (Pid pid) => ~pid
      val found =
        call (fn () =>
          (_import "waitpid" : int32 * int32 ref * int32 -> int32;) (pid, status, options))
    in
      (Pid found, Processes.Status (!status))
    end

  fun decoded (pid, status) = (pid, fromStatus status)
  fun waitpid (target, flags) = decoded (waitFor (target, W.toC (W.flags flags)))
  fun wait () = waitpid (W_ANY_CHILD, [])

  fun waitpid_nh (target, flags) =
    case waitFor (target, W.toC (W.flags flags) + constant "WNOHANG") of
      (Pid 0, _) => NONE
    | found => SOME (decoded found)

  fun exit (code : Word8.word) = Processes.exitAtOnce (Convert.wrap code)

  datatype killpid_arg = K_PROC of pid | K_SAME_GROUP | K_GROUP of pid

  fun kill (target, Signal signal) =
    let val pid = case target of K_PROC (Pid pid) => pid | K_SAME_GROUP => 0 | K_GROUP (Pid g) => ~g
    in run (fn () => (_import "kill" : int32 * int32 -> int32;) (pid, signal))
    end

  fun alarm time =
    let
      val seconds =
        Convert.exact (Time.toSeconds time) handle Overflow => raise error (constant "EINVAL")
    in
      Time.fromSeconds (Convert.wrap ((_import "alarm" : id -> id;) seconds))
    end

  fun pause () = ignore ((_import "pause" : unit -> int32;) ())
  fun sleep time = Usage.time (Processes.sleepOnce (Processes.nanoseconds time))
end

structure PosixProcEnv : POSIX_PROC_ENV =
struct
  open System PosixIds

  datatype file_desc = datatype Descriptor.t

  fun uidToWord (Uid uid) : SysWord.word = Convert.wrap uid
  fun wordToUid (word : SysWord.word) = Uid (Convert.wrap word)
  fun gidToWord (Gid gid) : SysWord.word = Convert.wrap gid
  fun wordToGid (word : SysWord.word) = Gid (Convert.wrap word)

  fun getpid () = Pid ((_import "getpid" : unit -> int32;) ())
  fun getppid () = Pid ((_import "getppid" : unit -> int32;) ())
  fun getuid () = Uid ((_import "getuid" : unit -> id;) ())
  fun geteuid () = Uid ((_import "geteuid" : unit -> id;) ())
  fun getgid () = Gid ((_import "getgid" : unit -> id;) ())
  fun getegid () = Gid ((_import "getegid" : unit -> id;) ())
  fun setuid (Uid uid) = run (fn () => (_import "setuid" : id -> int32;) uid)
  fun setgid (Gid gid) = run (fn () => (_import "setgid" : id -> int32;) gid)

  fun getgroups () =
    let
      fun fill groups =
        Convert.wrap (call (fn () =>
          (_import "getgroups" : int32 * id array -> int32;)
            (Convert.wrap (Array.length groups), groups)))
      val groups = Array.array (fill (Array.fromList []), 0w0)
    in
      List.tabulate (fill groups, fn i => Gid (Array.sub (groups, i)))
    end

  fun required 0w0 = fail ()
    | required address = stringAt address

  fun getlogin () = required ((_import "getlogin" : unit -> address;) ())
  fun getpgrp () = Pid ((_import "getpgrp" : unit -> int32;) ())
  fun setsid () = Pid (call (_import "setsid" : unit -> int32;))

  fun setpgid {pid, pgid} =
    case (getOpt (pid, Pid 0), getOpt (pgid, Pid 0)) of
      (Pid pid, Pid pgid) =>
        run (fn () => (_import "setpgid" : int32 * int32 -> int32;) (pid, pgid))

  fun uname () =
    let val field = _import "korma_uname" allocates : int32 -> string;
    in
      [ ("sysname", field 0), ("nodename", field 1), ("release", field 2), ("version", field 3)
      , ("machine", field 4) ]
    end

  fun time () = Time.fromSeconds (Time.toSeconds (Time.now ()))

  fun times () =
    let val (self, children) = (Usage.self (), Usage.children ())
    in
      { elapsed = Usage.elapsed (), utime = #usr self, stime = #sys self
      , cutime = #usr children, cstime = #sys children }
    end

  val getenv = Processes.getEnv
  fun environ () = CStrings.fromVector ((_import "korma_environment" : unit -> address;) ())
  fun ctermid () = stringAt ((_import "ctermid" : address -> address;) 0w0)
  fun ttyname (Fd fd) = required ((_import "ttyname" : int32 -> address;) fd)
  val isatty = Polling.isTerminal

  fun sysconf name =
    case limit ("_SC_" ^ name, _import "sysconf" : int32 -> int64;) of
      SOME value => value
    | NONE => raise error (constant "EINVAL")
end

structure PosixSysDB : POSIX_SYS_DB =
struct
  open System PosixIds

  structure Passwd =
  struct
    datatype passwd = User of {name : string, uid : uid, gid : gid, home : string, shell : string}

    fun name (User fields) = #name fields
    fun uid (User fields) = #uid fields
    fun gid (User fields) = #gid fields
    fun home (User fields) = #home fields
    fun shell (User fields) = #shell fields
  end

  structure Group =
  struct
    datatype group = Group of {name : string, gid : gid, members : string list}

    fun name (Group fields) = #name fields
    fun gid (Group fields) = #gid fields
    fun members (Group fields) = #members fields
  end

  fun user 0w0 = raise SysErr ("no such user", SOME (Errno (constant "ENOENT")))
    | user entry =
        let fun field i = (_import "korma_user_field" : address * int32 -> address;) (entry, i)
        in
          Passwd.User
            { name = stringAt (field 0), uid = Uid (Convert.wrap (field 1))
            , gid = Gid (Convert.wrap (field 2))
            , home = stringAt (field 3), shell = stringAt (field 4) }
        end

  fun group 0w0 = raise SysErr ("no such group", SOME (Errno (constant "ENOENT")))
    | group entry =
        let fun field i = (_import "korma_group_field" : address * int32 -> address;) (entry, i)
        in
          Group.Group
            { name = stringAt (field 0), gid = Gid (Convert.wrap (field 1))
            , members = CStrings.fromVector (field 2) }
        end

  fun getgrgid (Gid gid) = group ((_import "getgrgid" : id -> address;) gid)
  fun getgrnam name = group ((_import "getgrnam" : string -> address;) (cString name))
  fun getpwuid (Uid uid) = user ((_import "getpwuid" : id -> address;) uid)
  fun getpwnam name = user ((_import "getpwnam" : string -> address;) (cString name))
end
