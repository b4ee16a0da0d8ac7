signature NET_HOST_DB =
sig
  eqtype in_addr
  eqtype addr_family
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val addrType : entry -> addr_family
  val addr : entry -> in_addr
  val addrs : entry -> in_addr list

  val getByName : string -> entry option
  val getByAddr : in_addr -> entry option
  val getHostName : unit -> string

  val toString : in_addr -> string
  val scan : (char, 'a) StringCvt.reader -> (in_addr, 'a) StringCvt.reader
  val fromString : string -> in_addr option
end

signature NET_PROT_DB =
sig
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val protocol : entry -> int

  val getByName : string -> entry option
  val getByNumber : int -> entry option
end

signature NET_SERV_DB =
sig
  type entry

  val name : entry -> string
  val aliases : entry -> string list
  val port : entry -> int
  val protocol : entry -> string

  val getByName : string * string option -> entry option
  val getByPort : int * string option -> entry option
end

structure NetHostDB : NET_HOST_DB =
struct
  open System Network

  datatype entry = Host of {names : names, family : addr_family, addrs : in_addr list}

  fun name (Host {names, ...}) = #name names
  fun aliases (Host {names, ...}) = #aliases names
  fun addrType (Host {family, ...}) = family
  fun addrs (Host {addrs, ...}) = addrs
  fun addr entry = List.hd (addrs entry)

  fun addressAt pointer = Address (ntohl ((_prim "load" : address * int64 -> word32) (pointer, 0)))

  fun host found =
    entry (_import "korma_host_field" : address * int32 -> address;, found) (fn (names, field) =>
      Host
        { names = names, family = Family (Convert.wrap (field 2))
        , addrs = List.map addressAt (CStrings.pointers (field 3)) })

  fun getByName name = host ((_import "gethostbyname" : string -> address;) (cString name))

  fun getByAddr (Address bits) =
    host ((_import "gethostbyaddr" : word32 ref * int32 * int32 -> address;)
      (ref (htonl bits), 4, constant "AF_INET"))

  fun getHostName () = (_import "korma_uname" allocates : int32 -> string;) 1

  fun toString (Address bits) =
    String.concatWith "."
      (List.map (fn unit => Word32.fmt StringCvt.DEC (bits div unit mod 0w256))
         [0wx1000000, 0wx10000, 0wx100, 0w1])

  (* Up to four numbers in C's notation. Each is a byte but the last, which fills what is left. *)
  fun scan getc source =
    let
      fun push base (n : int64, digit) =
        if n > 0x100000000 then n else n * Convert.wrap base + Convert.wrap digit
      fun digits base = Numeral.digits base (push base) 0 getc
      fun afterPrefix (text, source) =
        Reader.expect Reader.caseless (String.explode text) getc source
      fun number source =
        case Option.mapPartial (digits 16) (afterPrefix ("0x", source)) of
          NONE => digits (if isSome (afterPrefix ("0", source)) then 8 else 10) source
        | found => found
      fun parts (sum, room : int64, (n, rest)) =
        case if room > 256 then Option.mapPartial number (afterPrefix (".", rest)) else NONE of
          SOME next =>
            if n < 256 then parts (sum + n * (room div 256), room div 256, next) else NONE
        | NONE => if n < room then SOME (Address (Convert.wrap (sum + n)), rest) else NONE
    in
      Option.mapPartial (fn first => parts (0, 0x100000000, first))
        (number (Reader.skipWS getc source))
    end

  fun fromString text = StringCvt.scanString scan text
end

structure NetProtDB : NET_PROT_DB =
struct
  open System Network

  datatype entry = Protocol of names * int

  fun name (Protocol (names, _)) = #name names
  fun aliases (Protocol (names, _)) = #aliases names
  fun protocol (Protocol (_, number)) = number

  fun result found =
    entry (_import "korma_protocol_field" : address * int32 -> address;, found)
      (fn (names, field) => Protocol (names, Convert.wrap (field 2)))

  fun getByName name = result ((_import "getprotobyname" : string -> address;) (cString name))

  fun getByNumber (number : int) =
    result ((_import "getprotobynumber" : int32 -> address;) (Convert.exact number))
    handle Overflow => NONE
end

structure NetServDB : NET_SERV_DB =
struct
  open System Network

  datatype entry = Service of {names : names, port : int, protocol : string}

  fun name (Service {names, ...}) = #name names
  fun aliases (Service {names, ...}) = #aliases names
  fun port (Service {port, ...}) = port
  fun protocol (Service {protocol, ...}) = protocol

  fun result found =
    entry (_import "korma_service_field" : address * int32 -> address;, found) (fn (names, field) =>
      Service {names = names, port = Convert.wrap (field 2), protocol = stringAt (field 3)})

  (* The runtime takes an empty string for none, and looks for the port if there is no name. *)
  fun find (name, port : int, protocol) =
    result ((_import "korma_service" : string * int32 * string -> address;)
      (name, Convert.wrap port, case protocol of SOME text => cString text | NONE => ""))

  fun getByName (name, protocol) = find (cString name, 0, protocol)
  fun getByPort (port, protocol) = if isPort port then find ("", port, protocol) else NONE
end
