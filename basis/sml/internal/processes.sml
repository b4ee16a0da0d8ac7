(* OS.Process. *)
structure Processes =
struct
  local
    open System
  in
    (* As `wait` gives it: an exit code in the second byte, or else a signal in the first. *)
    datatype status = Status of int32

    val success = Status 0
    val failure = Status 256
    fun isSuccess status = status = success

    fun exitCode (Status bits) = if bits mod 128 = 0 then bits div 256 else 128 + bits mod 128

    fun system command =
      case (_import "system" : string -> int32;) (cString command) of
        ~1 => fail ()
      | bits => Status bits

    val atExit = Exit.atExit

    fun exit status = (Exit.exit (exitCode status); exit status)

    fun exitAtOnce code = ((_import "_exit" : int32 -> unit;) code; exitAtOnce code)
    fun terminate status = exitAtOnce (exitCode status)

    fun getEnv name =
      CStrings.optional ((_import "getenv" : string -> address;) (cString name))
      handle SysErr _ => NONE

    (* A time beyond the range is as good as for ever, or never. *)
    fun nanoseconds time : int64 =
      if Time.< (time, Time.zeroTime) then 0
      else Convert.exact (Time.toNanoseconds time) handle Overflow => 0x7FFFFFFFFFFFFFFF

    (* Gives the nanoseconds that a signal left over. *)
    val sleepOnce = _import "korma_sleep" : int64 -> int64;

    fun sleep time =
      let fun loop left = if left > 0 then loop (sleepOnce left) else ()
      in loop (nanoseconds time)
      end
  end
end
