signature UNIX =
sig
  type ('a, 'b) proc
  type signal

  datatype exit_status =
    W_EXITED | W_EXITSTATUS of Word8.word | W_SIGNALED of signal | W_STOPPED of signal

  val fromStatus : OS.Process.status -> exit_status

  val executeInEnv : string * string list * string list -> ('a, 'b) proc
  val execute : string * string list -> ('a, 'b) proc

  val textInstreamOf : (TextIO.instream, 'a) proc -> TextIO.instream
  val binInstreamOf : (BinIO.instream, 'a) proc -> BinIO.instream
  val textOutstreamOf : ('a, TextIO.outstream) proc -> TextIO.outstream
  val binOutstreamOf : ('a, BinIO.outstream) proc -> BinIO.outstream
  val streamsOf : (TextIO.instream, TextIO.outstream) proc -> TextIO.instream * TextIO.outstream

  val reap : ('a, 'b) proc -> OS.Process.status
  val kill : ('a, 'b) proc * signal -> unit
  val exit : Word8.word -> 'a
end

structure Unix :> UNIX
  where type signal = PosixSignal.signal
  where type exit_status = PosixProcess.exit_status =
struct
  open PosixProcess Children

  type ('a, 'b) proc = t

  fun launch (path, args, env) =
    create {path = path, args = args, env = env, stdin = Pipe, stdout = Pipe, stderr = Inherit}

  fun executeInEnv (path, args, env) = launch (path, args, SOME env)
  fun execute (path, args) = launch (path, args, NONE)

  fun textInstreamOf (child : t) = textIn (valOf (#stdout child))
  fun binInstreamOf (child : t) = binIn (valOf (#stdout child))
  fun textOutstreamOf (child : t) = textOut (valOf (#stdin child))
  fun binOutstreamOf (child : t) = binOut (valOf (#stdin child))
  fun streamsOf child = (textInstreamOf child, textOutstreamOf child)

  fun exit (code : Word8.word) = Processes.exit (Processes.Status (256 * Convert.wrap code))
end
