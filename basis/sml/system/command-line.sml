signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  fun words () = CStrings.fromVector ((_import "korma_arguments" : unit -> System.address;) ())

  fun name () = case words () of first :: _ => first | [] => ""
  fun arguments () = case words () of _ :: others => others | [] => []
end
