(* The exceptions of IO that `print` needs. *)
structure IOError :
sig
  exception Io of {name : string, function : string, cause : exn}
  exception ClosedStream

  (* `fail (name, function) cause` *)
  val fail : string * string -> exn -> 'a
end =
struct
  exception Io of {name : string, function : string, cause : exn}
  exception ClosedStream

  fun fail (name, function) cause = raise Io {name = name, function = function, cause = cause}
end

(* `exnMessage`. *)
structure ExnMessage :
sig
  (* What `MLton.Exn.addExnMessager` was given, newest first. *)
  val messagers : (exn -> string option) list ref
  val describe : exn -> string
end =
struct
  val messagers : (exn -> string option) list ref = ref []

  fun describe packet = ask (!messagers, packet)

  and ask ([], packet) = standard packet
    | ask (messager :: others, packet) =
        case messager packet of
          SOME text => text
        | NONE => ask (others, packet)

  and standard (Fail text) = "Fail: " ^ text
    | standard (IOError.Io {name, function, cause}) =
        "Io: " ^ function ^ " \"" ^ name ^ "\" failed with " ^ describe cause
    | standard (System.SysErr (text, NONE)) = "SysErr: " ^ text
    | standard (System.SysErr (text, SOME error)) =
        "SysErr: " ^ text ^ " [" ^ System.errorName error ^ "]"
    | standard other = (_prim "exn_name" : exn -> string) other
end
