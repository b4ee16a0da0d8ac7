signature COMMAND_LINE =
sig
  val name : unit -> string
  val arguments : unit -> string list
end

structure CommandLine : COMMAND_LINE =
struct
  fun words () = CStrings.fromVector ((_import "korma_arguments" : unit -> System.address;) ())

  (* Scripts that start a program built by MLton put options for its runtime first. *)
  fun withoutOptions (all as "@MLton" :: options : string list) : string list =
        let
          fun skip ("--" :: rest) = withoutOptions rest
            | skip (_ :: rest) = skip rest
            | skip [] = all
        in
          skip options
        end
    | withoutOptions all = all

  fun name () = case words () of first :: _ => first | [] => ""
  fun arguments () = case words () of _ :: others => withoutOptions others | [] => []
end
