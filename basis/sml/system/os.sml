structure OS : OS =
struct
  structure FileSys = FileSystem
  structure IO = Polling
  structure Path = Paths
  structure Process = Processes

  open System
end
