(* MLton.Process, MLton.ProcEnv, MLton.Rusage, and MLton.TextIO and BinIO. *)
structure MLtonProcess : MLTON_PROCESS =
struct
  open Children

  type pid = PosixIds.pid

  fun spawn {path, args} = start (fn () => PosixProcess.exec (path, args))
  fun spawne {path, args, env} = start (fn () => PosixProcess.exece (path, args, env))
  fun spawnp {file, args} = start (fn () => PosixProcess.execp (file, args))

  datatype input = Input
  datatype output = Output
  datatype none = None
  datatype chain = Chain
  datatype any = Any

  exception MisuseOfForget
  exception DoublyRedirected

  structure Child =
  struct
    (* The flag says that the pipe has been given to another child. *)
    datatype ('use, 'dir) t = End of pipe option * bool ref

    fun pipe (End (_, ref true)) = raise DoublyRedirected
      | pipe (End (NONE, _)) = raise MisuseOfForget
      | pipe (End (SOME pipe, _)) = pipe

    fun binIn child = Children.binIn (pipe child)
    fun binOut child = Children.binOut (pipe child)
    fun textIn child = Children.textIn (pipe child)
    fun textOut child = Children.textOut (pipe child)
    fun fd child = descriptor (pipe child)
    fun remember (End parts) = End parts
  end

  structure Param =
  struct
    datatype ('use, 'dir) t = Given of redirection | File of string

    fun child (from as Child.End (_, given)) =
      ( ignore (Child.pipe from)
      ; Given (Consume (fn () => release (Child.pipe from) before given := true)) )

    fun fd descriptor = Given (Use descriptor)
    val file = File
    val null = File "/dev/null"
    val pipe = Given Pipe
    val self = Given Inherit

    fun forget (Given redirection) = Given redirection
      | forget (File path) = File path

    fun resolve _ (Given redirection) = redirection
      | resolve flags (File path) =
          Consume (fn () => Descriptor.openFile (path, flags, Descriptor.readableAndWritable))
  end

  datatype ('stdin, 'stdout, 'stderr) t = Process of Children.t * bool ref * bool ref * bool ref

  fun create {path, args, env, stdin, stdout, stderr} =
    let
      val writing = Descriptor.creating "O_TRUNC"
      val child =
        Children.create
          { path = path, args = args, env = env
          , stdin = Param.resolve (System.constant "O_RDONLY") stdin
          , stdout = Param.resolve writing stdout, stderr = Param.resolve writing stderr }
    in
      Process (child, ref false, ref false, ref false)
    end

  fun getStdin (Process (child, given, _, _)) = Child.End (#stdin child, given)
  fun getStdout (Process (child, _, given, _)) = Child.End (#stdout child, given)
  fun getStderr (Process (child, _, _, given)) = Child.End (#stderr child, given)
  fun reap (Process (child, _, _, _)) = PosixProcess.fromStatus (Children.reap child)

  fun kill (process as Process (child, _, _, _), signal) =
    (Children.kill (child, signal); ignore (reap process))
end

structure MLtonProcEnv : MLTON_PROC_ENV =
struct
  open System PosixIds

  fun setenv {name, value} =
    run (fn () =>
      (_import "setenv" : string * string * int32 -> int32;) (cString name, cString value, 1))

  fun setgroups groups =
    run (fn () =>
      (_import "setgroups" : int64 * id array -> int32;)
        (Convert.wrap (List.length groups), Array.fromList (List.map (fn Gid gid => gid) groups)))
end

structure MLtonRusage : MLTON_RUSAGE =
struct
  type t = {utime : Time.time, stime : Time.time}

  (* The collector is always timed. *)
  fun measureGC (_ : bool) = ()

  fun rusage () =
    let fun named {usr, sys} = {utime = usr, stime = sys}
    in
      { gc = named (Usage.collector ()), self = named (Usage.self ())
      , children = named (Usage.children ()) }
    end
end

functor MLtonIO
  (type instream
   type outstream
   val readFrom : Descriptor.t * string -> instream
   val writeTo : Descriptor.t * string -> outstream
   val inFd : instream -> Descriptor.t
   val outFd : outstream -> Descriptor.t) =
struct
  type instream = instream
  type outstream = outstream

  val inFd = inFd
  val outFd = outFd
  val newIn = readFrom
  val newOut = writeTo

  fun mkstemps {prefix, suffix} =
    let val (name, fd) = FileSystem.createUnique (prefix, suffix) in (name, writeTo (fd, name)) end

  fun mkstemp prefix = mkstemps {prefix = prefix, suffix = ""}
  fun tempPrefix prefix = FileSystem.temporaryDirectory () ^ "/" ^ prefix
end
