structure OS : OS =
struct
  structure FileSys = FileSystem
  structure IO = Polling
  structure Path = Paths
  structure Process = Processes

  open System

  fun syserror name =
    case (_import "korma_error_named" pure : string -> int32;) name of
      0 => NONE
    | code => SOME (Errno code)
end
