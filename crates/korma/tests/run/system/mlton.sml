(* MLton's structures for processes, files and numbers. *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
structure P = MLton.Process

fun shell (command, stdin, stdout) =
  P.create
    { path = "/bin/sh", args = ["-c", command], env = NONE
    , stdin = stdin, stdout = stdout, stderr = P.Param.null }

val () = MLton.ProcEnv.setenv {name = "WORD", value = "piped"}
val first = shell ("echo $WORD; echo lost >&2", P.Param.null, P.Param.pipe)
val second = shell ("read a; echo $a $a", P.Param.child (P.getStdout first), P.Param.pipe)
val () = print (TextIO.inputAll (P.Child.textIn (P.getStdout second)))
val () = say "ended" (map Bool.toString [P.reap first = Posix.Process.W_EXITED, P.reap second = Posix.Process.W_EXITED])

val (name, out) = MLton.TextIO.mkstemps {prefix = "t", suffix = ".txt"}
val () = (TextIO.output (out, "from a file\n"); TextIO.closeOut out)
val _ = P.reap (shell ("read a; echo $a", P.Param.file name, P.Param.self))
val _ = Posix.Process.waitpid (Posix.Process.W_CHILD (P.spawnp {file = "sh", args = ["sh", "-c", "echo spawned"]}), [])
val () = say "files" [Int.toString (size name), Bool.toString (MLton.TextIO.outFd TextIO.stdErr = Posix.FileSys.stderr)]

val {utime, ...} = #self (MLton.Rusage.rusage ())
val () = say "system" [MLton.Platform.OS.toString MLton.Platform.OS.host, Bool.toString (Time.>= (utime, Time.zeroTime)),
  Bool.toString (MLton.Platform.Arch.fromString "amd64" = SOME MLton.Platform.Arch.AMD64)]

val big = IntInf.pow (6, 90)
val () = say "numbers" [IntInf.toString (MLton.IntInf.gcd (big, ~(IntInf.pow (10, 70)))), IntInf.toString (MLton.IntInf.gcd (big, 40)),
  Bool.toString (MLton.IntInf.fromRep (MLton.IntInf.rep (~big)) = SOME (~big)), Word64.toString (MLton.Real64.castToWord 1.0)]
