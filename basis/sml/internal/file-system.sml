(* OS.FileSys, and what Posix.FileSys shares with it. *)
structure FileSystem =
struct
  local
    open System

    (* Takes over a string that C has allocated. *)
    fun owned 0w0 = fail ()
      | owned address = stringAt address before (_import "free" : address -> unit;) address
  in
    fun onPath operation path = let val path = cString path in run (fn () => operation path) end

    (* Null once it is closed. *)
    datatype dirstream = Directory of address ref

    fun openDir path =
      case (_import "opendir" : string -> address;) (cString path) of
        0w0 => fail ()
      | stream => Directory (ref stream)

    fun live (Directory (ref 0w0)) = raise error (constant "EBADF")
      | live (Directory (ref stream)) = stream

    val nextName = _import "korma_read_directory" : address -> address;

    fun readDir directory =
      case CStrings.optional (nextName (live directory)) of
        SOME "." => readDir directory
      | SOME ".." => readDir directory
      | NONE => if errno () = 0 then NONE else fail ()
      | entry => entry

    fun rewindDir directory = (_import "rewinddir" : address -> unit;) (live directory)

    fun closeDir (Directory (ref 0w0)) = ()
      | closeDir (Directory (cell as ref stream)) =
          (cell := 0w0; if (_import "closedir" : address -> int32;) stream = 0 then () else fail ())

    fun chDir path = onPath (_import "chdir" : string -> int32;) path
    fun getDir () = owned ((_import "getcwd" : address * int64 -> address;) (0w0, 0))
    fun makeDirectory (path, mode) =
      onPath (fn path => (_import "mkdir" : string * int32 -> int32;) (path, mode)) path
    fun mkDir path = makeDirectory (path, 0x1FF)
    fun rmDir path = onPath (_import "rmdir" : string -> int32;) path
    fun isDir path = FileStatus.is "S_IFDIR" (FileStatus.ofPath (path, true))
    fun isLink path = FileStatus.is "S_IFLNK" (FileStatus.ofPath (path, false))

    fun readLink path =
      Descriptor.collect (Convert.wrap (constant "PATH_MAX"), fn (chars, count) =>
        Convert.wrap (call64 (fn () =>
          (_import "readlink" : string * char array * int64 -> int64;)
            (cString path, chars, Convert.wrap count))))

    fun fullPath "" = getDir ()
      | fullPath path =
          owned ((_import "realpath" : string * address -> address;) (cString path, 0w0))

    fun realPath path =
      if Paths.isAbsolute path then fullPath path
      else Paths.mkRelative {path = fullPath path, relativeTo = getDir ()}

    fun modTime path = FileStatus.modified (FileStatus.ofPath (path, true))
    fun fileSize path = FileStatus.size (FileStatus.ofPath (path, true))

    fun setTimes (path, times) =
      let
        val set = _import "korma_set_times" : string * bool * int64 * int64 -> int32;
        fun seconds time =
          Convert.exact (Time.toSeconds time) handle Overflow => raise error (constant "EINVAL")
      in
        case times of
          NONE => onPath (fn path => set (path, true, 0, 0)) path
        | SOME {actime, modtime} =>
            onPath (fn path => set (path, false, seconds actime, seconds modtime)) path
      end

    fun setTime (path, NONE) = setTimes (path, NONE)
      | setTime (path, SOME time) = setTimes (path, SOME {actime = time, modtime = time})

    fun remove path = onPath (_import "unlink" : string -> int32;) path

    fun onPaths operation {old, new} = onPath (fn old => operation (old, cString new)) old
    fun rename paths = onPaths (_import "rename" : string * string -> int32;) paths

    datatype access_mode = A_READ | A_WRITE | A_EXEC

    fun access (path, modes) =
      let
        fun bit A_READ = constant "R_OK"
          | bit A_WRITE = constant "W_OK"
          | bit A_EXEC = constant "X_OK"
        fun bits [] = constant "F_OK"
          | bits (mode :: others) = (_prim "or" : int32 * int32 -> int32) (bit mode, bits others)
        fun refusal code =
          List.exists (fn name => code = constant name)
            ["EACCES", "ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "EROFS", "ETXTBSY", "EPERM"]
      in
        (_import "access" : string * int32 -> int32;) (cString path, bits modes) = 0
        orelse not (refusal (errno ())) andalso fail ()
      end

    (* Creates a file for this user alone, with six characters between `prefix` and `suffix`. *)
    fun createUnique (prefix, suffix) =
      let
        val name = Build.fromList (Build.explode (cString (prefix ^ "XXXXXX" ^ suffix)))
        val fd =
          (_import "mkstemps" : char array * int32 -> int32;) (name, Convert.wrap (size suffix))
      in
        if fd < 0 then fail ()
        else (Build.snapshot (name, 0, Unchecked.Array.length name - 1), Descriptor.Fd fd)
      end

    fun temporaryDirectory () =
      case Processes.getEnv "TMPDIR" of
        SOME "" => "/tmp"
      | given => getOpt (given, "/tmp")

    fun tmpName () =
      let val (name, fd) = createUnique (Paths.concat (temporaryDirectory (), "file"), "")
      in Descriptor.close fd; name
      end

    datatype file_id = Id of int64 * int64

    fun fileId path =
      let val status = FileStatus.ofPath (path, true)
      in Id (FileStatus.device status, FileStatus.inode status)
      end

    fun hash (Id (device, inode)) : word = Convert.wrap device * 0w65599 + Convert.wrap inode

    fun compare (Id (device, inode), Id (device', inode')) =
      if device < device' orelse device = device' andalso inode < inode' then LESS
      else if (device, inode) = (device', inode') then EQUAL
      else GREATER
  end
end
