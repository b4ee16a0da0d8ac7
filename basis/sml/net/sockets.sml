structure Socket : SOCKET = Sockets

signature GENERIC_SOCK =
sig
  val socket : Socket.AF.addr_family * Socket.SOCK.sock_type -> ('af, 'sock_type) Socket.sock
  val socketPair :
    Socket.AF.addr_family * Socket.SOCK.sock_type
    -> ('af, 'sock_type) Socket.sock * ('af, 'sock_type) Socket.sock
  val socket' : Socket.AF.addr_family * Socket.SOCK.sock_type * int -> ('af, 'sock_type) Socket.sock
  val socketPair' :
    Socket.AF.addr_family * Socket.SOCK.sock_type * int
    -> ('af, 'sock_type) Socket.sock * ('af, 'sock_type) Socket.sock
end

structure GenericSock : GENERIC_SOCK =
struct
  val socket' = Sockets.create
  val socketPair' = Sockets.createPair
  fun socket (family, kind) = socket' (family, kind, 0)
  fun socketPair (family, kind) = socketPair' (family, kind, 0)
end

signature INET_SOCK =
sig
  type inet
  type 'sock_type sock = (inet, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = inet Socket.sock_addr

  val inetAF : Socket.AF.addr_family
  val toAddr : NetHostDB.in_addr * int -> sock_addr
  val fromAddr : sock_addr -> NetHostDB.in_addr * int
  val any : int -> sock_addr

  structure UDP :
  sig
    val socket : unit -> dgram_sock
    val socket' : int -> dgram_sock
  end

  structure TCP :
  sig
    val socket : unit -> 'mode stream_sock
    val socket' : int -> 'mode stream_sock
    val getNODELAY : 'mode stream_sock -> bool
    val setNODELAY : 'mode stream_sock * bool -> unit
  end
end

structure INetSock : INET_SOCK =
struct
  open Sockets

  datatype inet = Inet
  type 'sock_type sock = (inet, 'sock_type) sock
  type 'mode stream_sock = 'mode stream sock
  type dgram_sock = dgram sock
  type sock_addr = inet sock_addr

  val inetAF = AF.inet

  fun toAddr (Address host, port) =
    if isPort port then
      Place
        ((_import "korma_inet_address" allocates : word32 * int32 -> string;)
           (host, Convert.wrap port))
    else raise error (constant "EINVAL")

  fun fromAddr (Place bytes) =
    let
      val host = ref 0w0
      val port = (_import "korma_inet_parts" : string * word32 ref -> int32;) (bytes, host)
    in
      (Address (!host), Convert.wrap port : int)
    end

  fun any port = toAddr (Address 0w0, port)

  structure UDP =
  struct
    fun socket' protocol = create (inetAF, SOCK.dgram, protocol)
    fun socket () = socket' 0
  end

  structure TCP =
  struct
    fun socket' protocol = create (inetAF, SOCK.stream, protocol)
    fun socket () = socket' 0
    fun getNODELAY socket = #1 (getOption (socket, "IPPROTO_TCP", "TCP_NODELAY")) <> 0
    fun setNODELAY setting = setFlag ("IPPROTO_TCP", "TCP_NODELAY") setting
  end
end

signature UNIX_SOCK =
sig
  type unix
  type 'sock_type sock = (unix, 'sock_type) Socket.sock
  type 'mode stream_sock = 'mode Socket.stream sock
  type dgram_sock = Socket.dgram sock
  type sock_addr = unix Socket.sock_addr

  val unixAF : Socket.AF.addr_family
  val toAddr : string -> sock_addr
  val fromAddr : sock_addr -> string

  structure Strm :
  sig
    val socket : unit -> 'mode stream_sock
    val socketPair : unit -> 'mode stream_sock * 'mode stream_sock
  end

  structure DGrm :
  sig
    val socket : unit -> dgram_sock
    val socketPair : unit -> dgram_sock * dgram_sock
  end
end

structure UnixSock : UNIX_SOCK =
struct
  open Sockets

  datatype unix = Unix
  type 'sock_type sock = (unix, 'sock_type) sock
  type 'mode stream_sock = 'mode stream sock
  type dgram_sock = dgram sock
  type sock_addr = unix sock_addr

  val unixAF = AF.unix

  fun toAddr path =
    case (_import "korma_unix_address" allocates : string -> string;) path of
      "" => raise error (constant "ENAMETOOLONG")
    | bytes => Place bytes

  fun fromAddr (Place bytes) = (_import "korma_unix_path" allocates : string -> string;) bytes

  structure Strm =
  struct
    fun socket () = create (unixAF, SOCK.stream, 0)
    fun socketPair () = createPair (unixAF, SOCK.stream, 0)
  end

  structure DGrm =
  struct
    fun socket () = create (unixAF, SOCK.dgram, 0)
    fun socketPair () = createPair (unixAF, SOCK.dgram, 0)
  end
end
