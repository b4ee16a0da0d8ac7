(* What the parts of Posix share. *)
structure PosixIds :
sig
  type id = Primitive.word32

  datatype pid = Pid of System.int32
  datatype uid = Uid of id
  datatype gid = Gid of id

  (* Asks `sysconf` or one of its like, which give -1 both for an error and for no limit. *)
  val limit : string * (System.int32 -> System.int64) -> SysWord.word option
end =
struct
  type id = Primitive.word32

  datatype pid = Pid of System.int32
  datatype uid = Uid of id
  datatype gid = Gid of id

  fun limit (name, ask : System.int32 -> System.int64) : SysWord.word option =
    let val key = (_import "korma_limit_named" pure : string -> System.int32;) name
    in
      (_import "korma_clear_errno" : unit -> unit;) ();
      case ask key of
        ~1 => if System.errno () = 0 then NONE else System.fail ()
      | value => SOME (Convert.wrap value)
    end
end
