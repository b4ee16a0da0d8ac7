(* Posix.FileSys, with what Posix.IO needs. *)
structure PosixFileSys =
struct
  open System FileSystem PosixIds

  datatype file_desc = datatype Descriptor.t

  fun fdToWord (Fd fd) : SysWord.word = Convert.wrap fd
  fun wordToFD (word : SysWord.word) = Fd (Convert.wrap word)
  fun fdToIOD (fd : file_desc) = fd
  fun iodToFD (fd : file_desc) = SOME fd

  val opendir = openDir
  val readdir = readDir
  val rewinddir = rewindDir
  val closedir = closeDir
  val chdir = chDir
  val getcwd = getDir

  val stdin = Fd 0
  val stdout = Fd 1
  val stderr = Fd 2

  structure S =
  struct
    structure Flags = Flags (val all = constant "S_ALL")
    open Flags

    type mode = flags

    val irwxu = named "S_IRWXU"
    val irusr = named "S_IRUSR"
    val iwusr = named "S_IWUSR"
    val ixusr = named "S_IXUSR"
    val irwxg = named "S_IRWXG"
    val irgrp = named "S_IRGRP"
    val iwgrp = named "S_IWGRP"
    val ixgrp = named "S_IXGRP"
    val irwxo = named "S_IRWXO"
    val iroth = named "S_IROTH"
    val iwoth = named "S_IWOTH"
    val ixoth = named "S_IXOTH"
    val isuid = named "S_ISUID"
    val isgid = named "S_ISGID"
  end

  structure O =
  struct
    structure Flags = Flags (val all = constant "O_ALL")
    open Flags

    val append = named "O_APPEND"
    val excl = named "O_EXCL"
    val noctty = named "O_NOCTTY"
    val nonblock = named "O_NONBLOCK"
    val sync = named "O_SYNC"
    val trunc = named "O_TRUNC"
  end

  datatype open_mode = O_RDONLY | O_WRONLY | O_RDWR

  fun modeBits O_RDONLY = constant "O_RDONLY"
    | modeBits O_WRONLY = constant "O_WRONLY"
    | modeBits O_RDWR = constant "O_RDWR"

  fun openf (path, mode, flags) = Descriptor.openFile (path, modeBits mode + O.toC flags, 0)

  fun createf (path, mode, flags, permissions) =
    Descriptor.openFile (path, modeBits mode + O.toC flags + constant "O_CREAT", S.toC permissions)

  fun creat (path, permissions) = createf (path, O_WRONLY, O.trunc, permissions)
  fun umask mode = S.fromC ((_import "umask" : int32 -> int32;) (S.toC mode))

  fun withMode operation (path, mode) = onPath (fn path => operation (path, S.toC mode)) path

  fun link paths = onPaths (_import "link" : string * string -> int32;) paths
  fun symlink paths = onPaths (_import "symlink" : string * string -> int32;) paths
  fun mkdir (path, mode) = makeDirectory (path, S.toC mode)
  fun mkfifo file = withMode (_import "mkfifo" : string * int32 -> int32;) file
  val unlink = remove
  val rmdir = rmDir
  val readlink = readLink

  datatype dev = Device of SysWord.word
  val wordToDev = Device
  fun devToWord (Device word) = word

  datatype ino = Inode of SysWord.word
  val wordToIno = Inode
  fun inoToWord (Inode word) = word

  structure ST =
  struct
    open FileStatus

    type stat = t

    fun isDir status = is "S_IFDIR" status
    fun isChr status = is "S_IFCHR" status
    fun isBlk status = is "S_IFBLK" status
    fun isReg status = is "S_IFREG" status
    fun isFIFO status = is "S_IFIFO" status
    fun isLink status = is "S_IFLNK" status
    fun isSock status = is "S_IFSOCK" status
    fun mode status = S.fromWord (Convert.wrap (FileStatus.mode status))
    fun ino status = Inode (Convert.wrap (inode status))
    fun dev status = Device (Convert.wrap (device status))
    fun nlink status : int = Convert.exact (links status)
    fun uid status = Uid (Convert.wrap (owner status))
    fun gid status = Gid (Convert.wrap (group status))
    val atime = accessed
    val mtime = modified
    val ctime = changed
  end

  fun stat path = FileStatus.ofPath (path, true)
  fun lstat path = FileStatus.ofPath (path, false)
  val fstat = FileStatus.ofDescriptor

  fun chmod file = withMode (_import "chmod" : string * int32 -> int32;) file

  fun fchmod (Fd fd, mode) =
    run (fn () => (_import "fchmod" : int32 * int32 -> int32;) (fd, S.toC mode))

  fun chown (path, Uid uid, Gid gid) =
    onPath (fn path => (_import "chown" : string * id * id -> int32;) (path, uid, gid)) path

  fun fchown (Fd fd, Uid uid, Gid gid) =
    run (fn () => (_import "fchown" : int32 * id * id -> int32;) (fd, uid, gid))

  val utime = setTimes

  fun ftruncate (Fd fd, size : Position.int) =
    run (fn () => (_import "ftruncate" : int32 * int64 -> int32;) (fd, Convert.wrap size))

  fun pathconf (path, name) =
    let val path = cString path
    in limit ("_PC_" ^ name, fn key => (_import "pathconf" : string * int32 -> int64;) (path, key))
    end

  fun fpathconf (Fd fd, name) =
    limit ("_PC_" ^ name, fn key => (_import "fpathconf" : int32 * int32 -> int64;) (fd, key))
end
