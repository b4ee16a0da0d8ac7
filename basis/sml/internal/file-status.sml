(* What `stat` tells of a file. *)
structure FileStatus :
sig
  type t

  (* The flag says whether to follow a link. *)
  val ofPath : string * bool -> t
  val ofDescriptor : Descriptor.t -> t

  (* `is "S_IFDIR"` tells a directory, and so on. *)
  val is : string -> t -> bool
  val device : t -> System.int64
  val inode : t -> System.int64
  val mode : t -> System.int32
  val links : t -> System.int64
  val owner : t -> System.int64
  val group : t -> System.int64
  val size : t -> Position.int
  val accessed : t -> Time.time
  val modified : t -> Time.time
  val changed : t -> Time.time
end =
struct
  local
    open System

    fun fill call =
      let val fields = Unchecked.Array.allocate 10
      in run (fn () => call fields); fields
      end
  in
    (* The runtime writes the fields in the order of the functions below. *)
    datatype t = Status of int64 array

    fun ofPath (path, followLinks) =
      let val stat = _import "korma_stat" : string * bool * int64 array -> int32;
      in Status (fill (fn fields => stat (cString path, followLinks, fields)))
      end

    fun ofDescriptor (Descriptor.Fd fd) =
      Status (fill (fn fields =>
        (_import "korma_fstat" : int32 * int64 array -> int32;) (fd, fields)))

    fun field i (Status fields) = Unchecked.Array.sub (fields, i)
    fun time i status = Time.fromSeconds (Convert.wrap (field i status))

    fun device status = field 0 status
    fun inode status = field 1 status
    fun mode status : int32 = Convert.wrap (field 2 status)
    fun links status = field 3 status
    fun owner status = field 4 status
    fun group status = field 5 status
    fun size status : Position.int = Convert.wrap (field 6 status)
    fun accessed status = time 7 status
    fun modified status = time 8 status
    fun changed status = time 9 status

    fun is kind status =
      (_prim "and" : int32 * int32 -> int32) (mode status, constant "S_IFMT") = constant kind
  end
end
