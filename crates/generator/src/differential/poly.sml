(* For Poly/ML: compiles and runs 0.sml, 1.sml, ... in turn, binding no name of its own.
   Warnings are dropped. A failure names its file on standard error. *)
val () =
  let
    fun complain text = TextIO.output (TextIO.stdErr, text)
    fun quit status = (TextIO.flushOut TextIO.stdOut; OS.Process.terminate status)
    fun fail (name, explain) = (complain (name ^ ": "); explain (); quit OS.Process.failure)

    fun run name =
      let
        val file = TextIO.openIn name
        fun report {message, hard, location = _, context = _} =
          if hard then fail (name, fn () => PolyML.prettyPrint (complain, 200) message) else ()
        val options = [PolyML.Compiler.CPErrorMessageProc report, PolyML.Compiler.CPOutStream ignore]
      in
        while not (TextIO.endOfStream file) do
          PolyML.compiler (fn () => TextIO.input1 file, options) ()
      end
      handle packet => fail (name, fn () => complain ("uncaught exception " ^ exnMessage packet))

    fun from number =
      let val name = Int.toString number ^ ".sml"
      in if OS.FileSys.access (name, []) then (run name; from (number + 1)) else ()
      end
  in
    from 0;
    quit OS.Process.success
  end;
