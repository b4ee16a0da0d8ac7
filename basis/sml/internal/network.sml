(* What the sockets and the network databases share. *)
structure Network :
sig
  type word32 = Primitive.word32

  (* In the byte order of the machine. *)
  datatype in_addr = Address of word32
  datatype addr_family = Family of System.int32

  val htonl : word32 -> word32
  val ntohl : word32 -> word32
  val isPort : int -> bool

  type names = {name : string, aliases : string list}

  (* An entry of any database, whose first two fields are its names. *)
  val entry :
    (System.address * System.int32 -> System.address) * System.address
    -> (names * (System.int32 -> System.address) -> 'entry) -> 'entry option
end =
struct
  local
    open System
  in
    type word32 = Primitive.word32

    datatype in_addr = Address of word32
    datatype addr_family = Family of int32

    val htonl = _import "htonl" pure : word32 -> word32;
    val ntohl = htonl

    fun isPort (number : int) = 0 <= number andalso number <= 65535

    type names = {name : string, aliases : string list}

    fun entry (_, 0w0 : address) _ = NONE
      | entry (fieldOf, found) make =
          let
            fun field (i : int32) = fieldOf (found, i)
            val names = {name = stringAt (field 0), aliases = CStrings.fromVector (field 1)}
          in
            SOME (make (names, field))
          end
  end
end
