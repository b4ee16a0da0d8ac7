structure IOError =
struct
  exception Io of {name : string, function : string, cause : exn}
  exception ClosedStream

  fun fail (name, function) cause = raise Io {name = name, function = function, cause = cause}
end

structure ExnMessage =
struct
  fun describe (Fail text) = "Fail: " ^ text
    | describe (IOError.Io {name, function, cause}) =
        "Io: " ^ function ^ " \"" ^ name ^ "\" failed with " ^ describe cause
    | describe (System.SysErr (text, NONE)) = "SysErr: " ^ text
    | describe (System.SysErr (text, SOME error)) =
        "SysErr: " ^ text ^ " [" ^ System.errorName error ^ "]"
    | describe other = (_prim "exn_name" : exn -> string) other
end
