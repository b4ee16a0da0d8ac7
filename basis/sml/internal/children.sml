(* Child processes with their standard streams redirected, for Unix and MLton.Process. *)
structure Children :
sig
  (* The parent's end of a pipe. It gets one stream of each kind at most. *)
  type pipe

  val textIn : pipe -> TextIO.instream
  val textOut : pipe -> TextIO.outstream
  val binIn : pipe -> BinIO.instream
  val binOut : pipe -> BinIO.outstream
  val descriptor : pipe -> Descriptor.t
  (* Leaves the closing of the descriptor to the caller. *)
  val release : pipe -> Descriptor.t

  (* Whatever else the child is to use is closed in the parent once the child has it. *)
  datatype redirection = Inherit | Pipe | Use of Descriptor.t | Consume of unit -> Descriptor.t

  type t =
    { pid : PosixIds.pid
    , stdin : pipe option
    , stdout : pipe option
    , stderr : pipe option
    , status : Processes.status option ref }

  (* A child that cannot run its program ends with the shell's status for that. *)
  val start : (unit -> unit) -> PosixIds.pid
  val create :
    { path : string, args : string list, env : string list option
    , stdin : redirection, stdout : redirection, stderr : redirection } -> t
  (* Closes the pipes and waits for the child. *)
  val reap : t -> Processes.status
  val kill : t * PosixSignal.signal -> unit
end =
struct
  datatype fd = datatype Descriptor.t

  type pipe =
    { fd : fd
    , close : (unit -> unit) ref
    , textIn : TextIO.instream option ref
    , textOut : TextIO.outstream option ref
    , binIn : BinIO.instream option ref
    , binOut : BinIO.outstream option ref }

  fun pipeEnd fd : pipe =
    { fd = fd, close = ref (fn () => Descriptor.close fd)
    , textIn = ref NONE, textOut = ref NONE, binIn = ref NONE, binOut = ref NONE }

  fun stream (select, make, close) (pipe : pipe) =
    case !(select pipe) of
      SOME made => made
    | NONE =>
        let val made = make (#fd pipe, "<process>")
        in select pipe := SOME made; #close pipe := (fn () => close made); made
        end

  fun textIn pipe = stream (#textIn, TextStreams.readFrom, TextIO.closeIn) pipe
  fun textOut pipe = stream (#textOut, TextStreams.writeTo, TextIO.closeOut) pipe
  fun binIn pipe = stream (#binIn, BinStreams.readFrom, BinIO.closeIn) pipe
  fun binOut pipe = stream (#binOut, BinStreams.writeTo, BinIO.closeOut) pipe

  fun descriptor ({fd, ...} : pipe) = fd
  fun release ({fd, close, ...} : pipe) = (close := ignore; fd)
  fun closePipe ({close, ...} : pipe) = !close () before close := ignore

  datatype redirection = Inherit | Pipe | Use of fd | Consume of unit -> fd

  type t =
    { pid : PosixIds.pid
    , stdin : pipe option
    , stdout : pipe option
    , stderr : pipe option
    , status : Processes.status option ref }

  (* A copy that `exec` closes, and that no redirection of a standard stream overwrites. *)
  fun private fd = Fd (PosixIO.control (fd, "F_DUPFD_CLOEXEC", 3))
  fun moved fd = private fd before Descriptor.close fd

  (* The child's descriptor and the parent's pipe. *)
  fun prepare (Inherit, _) = (NONE, NONE)
    | prepare (Use fd, _) = (SOME (private fd), NONE)
    | prepare (Consume obtain, _) = (SOME (moved (obtain ())), NONE)
    | prepare (Pipe, childReads) =
        let
          val {infd, outfd} = PosixIO.pipe ()
          val (child, parent) = if childReads then (infd, outfd) else (outfd, infd)
        in
          (SOME (moved child), SOME (pipeEnd (moved parent)))
        end

  fun start action =
    case PosixProcess.fork () of
      SOME pid => pid
    | NONE => (action () handle _ => (); Processes.exitAtOnce 126)

  fun create {path, args, env, stdin, stdout, stderr} : t =
    let
      val () = if FileSystem.access (path, [FileSystem.A_EXEC]) then () else System.fail ()
      val (childIn, stdin) = prepare (stdin, true)
      val (childOut, stdout) = prepare (stdout, false)
      val (childErr, stderr) = prepare (stderr, false)
      fun each action =
        List.app (fn (given, standard) => Option.app (fn fd => action (fd, Fd standard)) given)
          [(childIn, 0), (childOut, 1), (childErr, 2)]
      val pid =
        start (fn () =>
          ( each (fn (old, new) => PosixIO.dup2 {old = old, new = new})
          ; PosixProcess.execute (path, false, Paths.file path :: args, env) ))
    in
      each (Descriptor.close o #1);
      {pid = pid, stdin = stdin, stdout = stdout, stderr = stderr, status = ref NONE}
    end

  fun reap ({pid, stdin, stdout, stderr, status} : t) =
    case !status of
      SOME known => known
    | NONE =>
        ( List.app (Option.app closePipe) [stdin, stdout, stderr]
        ; status := SOME (#2 (PosixProcess.waitFor (PosixProcess.W_CHILD pid, 0)))
        ; valOf (!status) )

  (* Once the child is reaped, its number may be another's. *)
  fun kill ({pid, status, ...} : t, signal) =
    if isSome (!status) then () else PosixProcess.kill (PosixProcess.K_PROC pid, signal)
end
