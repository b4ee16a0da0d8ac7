(* Buffered output to a file descriptor. The buffers belong to the runtime, which can therefore
   flush them even when the program dies for lack of memory. *)
structure Output =
struct
  local
    open System
    val standard = _import "korma_output_standard" pure : int32 -> address;
  in
    type t = {buffer : address ref, name : string}

    val stdOut : t = {buffer = ref (standard 1), name = "<stdout>"}
    val stdErr : t = {buffer = ref (standard 2), name = "<stderr>"}

    (* An operation gives 0, an error number, or -1 if the stream is closed. *)
    fun check (_, _, 0 : int32) = ()
      | check (name, function, code) =
          IOError.fail (name, function) (if code < 0 then IOError.ClosedStream else error code)

    fun write ({buffer, name} : t, function, bytes, start, count) =
      check (name, function,
        (_import "korma_output_write" : address * string * int64 * int64 -> int32;)
          (!buffer, bytes, start, count))

    fun flush ({buffer, name} : t, function) =
      check (name, function, (_import "korma_output_flush" : address -> int32;) (!buffer))

    (* What `print` does once `TextIO.stdOut` has been given another stream. *)
    val redirection : (string -> unit) option ref = ref NONE

    fun print text =
      case !redirection of
        NONE => (write (stdOut, "output", text, 0, length text); flush (stdOut, "flushOut"))
      | SOME print => print text
  end
end
