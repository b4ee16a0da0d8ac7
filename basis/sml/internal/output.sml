(* Buffered output to a file descriptor. The buffers belong to the runtime, which can therefore
   flush them even when the program dies for lack of memory. *)
structure Output :
sig
  type t = {buffer : System.address ref, name : string}

  val stdOut : t
  val stdErr : t

  (* `check (name, function, code)` raises `IO.Io` unless the runtime's code is 0. *)
  val check : string * string * System.int32 -> unit
  (* `write (output, function, bytes, start, count)`, where `function` is for `IO.Io`. *)
  val write : t * string * string * System.int64 * System.int64 -> unit
  val flush : t * string -> unit

  (* What `print` does once `TextIO.stdOut` has been given another stream. *)
  val redirection : (string -> unit) option ref
  val print : string -> unit
end =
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

    val redirection : (string -> unit) option ref = ref NONE

    fun print text =
      case !redirection of
        NONE => (write (stdOut, "output", text, 0, length text); flush (stdOut, "flushOut"))
      | SOME print => print text
  end
end
