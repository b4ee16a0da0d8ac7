(* Socket, with what the structures for each family need. *)
structure Sockets =
struct
  open System Network

  datatype fd = datatype Descriptor.t
  datatype ('af, 'sock_type) sock = Socket of int32

  (* The bytes of a C `sockaddr`. *)
  datatype 'af sock_addr = Place of string

  datatype dgram = Dgram
  datatype 'mode stream = Stream
  datatype passive = Passive
  datatype active = Active

  fun nameOf (known, wanted) =
    case List.find (fn (_, value) => value = wanted) known of
      SOME (name, _) => name
    | NONE => "<UNKNOWN>"

  fun valueOf (known, wanted : string) =
    Option.map #2 (List.find (fn (name, _) => name = wanted) known)

  structure AF =
  struct
    type addr_family = addr_family

    val unix = Family (constant "AF_UNIX")
    val inet = Family (constant "AF_INET")

    fun list () =
      [ ("UNIX", unix), ("INET", inet), ("INET6", Family (constant "AF_INET6"))
      , ("UNSPEC", Family (constant "AF_UNSPEC")) ]

    fun toString family = nameOf (list (), family)
    fun fromString name = valueOf (list (), name)
  end

  structure SOCK =
  struct
    datatype sock_type = Type of int32

    val stream = Type (constant "SOCK_STREAM")
    val dgram = Type (constant "SOCK_DGRAM")

    fun list () = [("STREAM", stream), ("DGRAM", dgram)]
    fun toString kind = nameOf (list (), kind)
    fun fromString name = valueOf (list (), name)
  end

  fun create (Family family, SOCK.Type kind, protocol : int) =
    Socket (call (fn () =>
      (_import "socket" : int32 * int32 * int32 -> int32;) (family, kind, Convert.exact protocol)))

  fun createPair (Family family, SOCK.Type kind, protocol : int) =
    let val ends = Array.array (2, 0)
    in
      run (fn () =>
        (_import "socketpair" : int32 * int32 * int32 * int32 array -> int32;)
          (family, kind, Convert.exact protocol, ends));
      (Socket (Array.sub (ends, 0)), Socket (Array.sub (ends, 1)))
    end

  (* Gives `ask` room for an address and its length, and gives back its result and the address. *)
  fun withPlace ask =
    let
      val (room, length) = (Array.array (128, #"\000"), ref (128 : int32))
      val result = ask (room, length)
    in
      (result, Place (Build.snapshot (room, 0, Int.min (Convert.wrap (!length), 128))))
    end

  (* The value of an option is one number, or two for SO_LINGER. *)
  fun getOption (Socket fd, level, name) =
    let val value = Array.array (2, 0)
    in
      run (fn () =>
        (_import "getsockopt" : int32 * int32 * int32 * int32 array * int32 ref -> int32;)
          (fd, constant level, constant name, value, ref 8));
      (Array.sub (value, 0), Array.sub (value, 1))
    end

  fun setOption (Socket fd, level, name, value) =
    run (fn () =>
      (_import "setsockopt" : int32 * int32 * int32 * int32 array * int32 -> int32;)
        ( fd, constant level, constant name
        , Array.fromList value, Convert.wrap (4 * List.length value) ))

  fun setFlag (level, name) (socket, on) = setOption (socket, level, name, [if on then 1 else 0])

  structure Ctl =
  struct
    fun get (socket, name) = #1 (getOption (socket, "SOL_SOCKET", name))
    fun set (socket, name, value) = setOption (socket, "SOL_SOCKET", name, value)

    fun getDEBUG socket = get (socket, "SO_DEBUG") <> 0
    fun setDEBUG setting = setFlag ("SOL_SOCKET", "SO_DEBUG") setting
    fun getREUSEADDR socket = get (socket, "SO_REUSEADDR") <> 0
    fun setREUSEADDR setting = setFlag ("SOL_SOCKET", "SO_REUSEADDR") setting
    fun getKEEPALIVE socket = get (socket, "SO_KEEPALIVE") <> 0
    fun setKEEPALIVE setting = setFlag ("SOL_SOCKET", "SO_KEEPALIVE") setting
    fun getDONTROUTE socket = get (socket, "SO_DONTROUTE") <> 0
    fun setDONTROUTE setting = setFlag ("SOL_SOCKET", "SO_DONTROUTE") setting
    fun getBROADCAST socket = get (socket, "SO_BROADCAST") <> 0
    fun setBROADCAST setting = setFlag ("SOL_SOCKET", "SO_BROADCAST") setting
    fun getOOBINLINE socket = get (socket, "SO_OOBINLINE") <> 0
    fun setOOBINLINE setting = setFlag ("SOL_SOCKET", "SO_OOBINLINE") setting
    fun getSNDBUF socket : int = Convert.wrap (get (socket, "SO_SNDBUF"))
    fun setSNDBUF (socket, size : int) = set (socket, "SO_SNDBUF", [Convert.exact size])
    fun getRCVBUF socket : int = Convert.wrap (get (socket, "SO_RCVBUF"))
    fun setRCVBUF (socket, size : int) = set (socket, "SO_RCVBUF", [Convert.exact size])
    fun getTYPE socket = SOCK.Type (get (socket, "SO_TYPE"))
    fun getERROR socket = get (socket, "SO_ERROR") <> 0

    fun getLINGER socket =
      case getOption (socket, "SOL_SOCKET", "SO_LINGER") of
        (0, _) => NONE
      | (_, seconds) => SOME (Time.fromSeconds (Convert.wrap seconds))

    fun setLINGER (socket, NONE) = set (socket, "SO_LINGER", [0, 0])
      | setLINGER (socket, SOME time) =
          if Time.< (time, Time.zeroTime) orelse Time.toSeconds time > 0x7FFFFFFF then
            raise Time.Time
          else set (socket, "SO_LINGER", [1, Convert.wrap (Time.toSeconds time)])

    fun place ask (Socket fd) =
      #2 (withPlace (fn (room, length) => run (fn () => ask (fd, room, length))))

    fun getPeerName socket =
      place (_import "getpeername" : int32 * char array * int32 ref -> int32;) socket

    fun getSockName socket =
      place (_import "getsockname" : int32 * char array * int32 ref -> int32;) socket

    fun getNREAD (Socket fd) : int =
      Convert.wrap (call (fn () => (_import "korma_unread" : int32 -> int32;) fd))

    fun getATMARK (Socket fd) = call (fn () => (_import "sockatmark" : int32 -> int32;) fd) = 1
  end

  fun sameAddr (Place a, Place b) = a = b
  fun familyOfAddr (Place bytes) =
    Family ((_import "korma_address_family" pure : string -> int32;) bytes)

  fun ioDesc (Socket fd) = Fd fd
  fun close socket = Descriptor.close (ioDesc socket)

  fun toPlace operation (Socket fd, Place bytes) =
    run (fn () => operation (fd, bytes, Convert.wrap (size bytes) : int32))

  fun bind request = toPlace (_import "bind" : int32 * string * int32 -> int32;) request
  fun connect request = toPlace (_import "connect" : int32 * string * int32 -> int32;) request

  fun connectNB (request as (socket, _)) =
    isSome (Descriptor.withoutBlocking (ioDesc socket, fn () => connect request))
    handle failure as SysErr (_, SOME (Errno code)) =>
      if code = constant "EINPROGRESS" orelse code = constant "EALREADY" then false
      else raise failure

  fun listen (Socket fd, backlog) =
    run (fn () =>
      (_import "listen" : int32 * int32 -> int32;)
        (fd, Convert.exact (Int.min (backlog, 0x7FFFFFFF))))

  fun accept (Socket fd) =
    withPlace (fn (room, length) =>
      Socket (call (fn () =>
        (_import "accept" : int32 * char array * int32 ref -> int32;) (fd, room, length))))

  fun acceptNB socket = Descriptor.withoutBlocking (ioDesc socket, fn () => accept socket)

  datatype shutdown_mode = NO_RECVS | NO_SENDS | NO_RECVS_OR_SENDS

  fun shutdown (Socket fd, mode) =
    let val how = case mode of NO_RECVS => "SHUT_RD" | NO_SENDS => "SHUT_WR" | _ => "SHUT_RDWR"
    in run (fn () => (_import "shutdown" : int32 * int32 -> int32;) (fd, constant how))
    end

  datatype sock_desc = Watched of fd

  fun sockDesc socket = Watched (ioDesc socket)
  fun sameDesc (a : sock_desc, b) = a = b

  fun select {rds, wrs, exs, timeout} =
    let
      fun watch event = List.map (fn Watched fd => event (Polling.Watch (fd, 0)))
      val seen =
        Polling.poll
          ( watch Polling.pollIn rds @ watch Polling.pollOut wrs @ watch Polling.pollPri exs
          , timeout )
      fun ready is =
        List.map (Watched o Polling.pollToIODesc o Polling.infoToPollDesc) (List.filter is seen)
    in
      {rds = ready Polling.isIn, wrs = ready Polling.isOut, exs = ready Polling.isPri}
    end

  type out_flags = {don't_route : bool, oob : bool}
  type in_flags = {peek : bool, oob : bool}

  val plainOut = {don't_route = false, oob = false}
  val plainIn = {peek = false, oob = false}
  val nowhere = Place ""

  fun flag (on, name) = if on then constant name else 0

  (* A transfer takes further flags, which say whether it may block. *)
  fun waiting transfer = transfer (0 : int32)

  fun trying transfer =
    SOME (transfer (constant "MSG_DONTWAIT"))
    handle failure => if Descriptor.wouldBlock failure then NONE else raise failure

  fun ofVector slice =
    let val (vector, start, count) = Word8VectorSlice.base slice
    in (BinFiles.toString vector, start, count)
    end

  fun ofArray slice =
    let val (array, start, count) = Word8ArraySlice.base slice
    in ((_prim "reinterpret" : Word8Array.array -> string) array, start, count)
    end

  fun send (Socket fd, Place to, (bytes, start : int, count : int), {don't_route, oob}) more : int =
    Convert.wrap (call64 (fn () =>
      (_import "korma_send" : int32 * string * int64 * int64 * int32 * string -> int64;)
        ( fd, bytes, Convert.wrap start, Convert.wrap count
        , flag (don't_route, "MSG_DONTROUTE") + flag (oob, "MSG_OOB") + more, to )))

  fun receive (Socket fd, (chars, start : int, count : int), {peek, oob}) more =
    withPlace (fn (room, length) =>
      Convert.wrap (call64 (fn () =>
        (_import "korma_receive"
           : int32 * char array * int64 * int64 * int32 * char array * int32 ref -> int64;)
          ( fd, chars, Convert.wrap start, Convert.wrap count
          , flag (peek, "MSG_PEEK") + flag (oob, "MSG_OOB") + more, room, length ))) : int)

  fun receiveArray (socket, slice, flags) =
    let val (array, start, count) = Word8ArraySlice.base slice
    in receive (socket, (BinFiles.toChars array, start, count), flags)
    end

  fun receiveVector (socket, wanted, flags) more =
    let
      val chars = Build.allocate wanted
      val (count, sender) = receive (socket, (chars, 0, wanted), flags) more
    in
      (BinFiles.fromString (Build.extract (Unchecked.String.freeze chars, 0, count)), sender)
    end

  fun sendVec' (socket, slice, flags) = waiting (send (socket, nowhere, ofVector slice, flags))
  fun sendVec (socket, slice) = sendVec' (socket, slice, plainOut)
  fun sendVecNB' (socket, slice, flags) = trying (send (socket, nowhere, ofVector slice, flags))
  fun sendVecNB (socket, slice) = sendVecNB' (socket, slice, plainOut)
  fun sendArr' (socket, slice, flags) = waiting (send (socket, nowhere, ofArray slice, flags))
  fun sendArr (socket, slice) = sendArr' (socket, slice, plainOut)
  fun sendArrNB' (socket, slice, flags) = trying (send (socket, nowhere, ofArray slice, flags))
  fun sendArrNB (socket, slice) = sendArrNB' (socket, slice, plainOut)

  fun sendVecTo' (socket, address, slice, flags) =
    ignore (waiting (send (socket, address, ofVector slice, flags)))
  fun sendVecTo (socket, address, slice) = sendVecTo' (socket, address, slice, plainOut)
  fun sendVecToNB' (socket, address, slice, flags) =
    isSome (trying (send (socket, address, ofVector slice, flags)))
  fun sendVecToNB (socket, address, slice) = sendVecToNB' (socket, address, slice, plainOut)
  fun sendArrTo' (socket, address, slice, flags) =
    ignore (waiting (send (socket, address, ofArray slice, flags)))
  fun sendArrTo (socket, address, slice) = sendArrTo' (socket, address, slice, plainOut)
  fun sendArrToNB' (socket, address, slice, flags) =
    isSome (trying (send (socket, address, ofArray slice, flags)))
  fun sendArrToNB (socket, address, slice) = sendArrToNB' (socket, address, slice, plainOut)

  fun recvVec' request = waiting (#1 o receiveVector request)
  fun recvVec (socket, count) = recvVec' (socket, count, plainIn)
  fun recvVecNB' request = trying (#1 o receiveVector request)
  fun recvVecNB (socket, count) = recvVecNB' (socket, count, plainIn)
  fun recvArr' request = waiting (#1 o receiveArray request)
  fun recvArr (socket, slice) = recvArr' (socket, slice, plainIn)
  fun recvArrNB' request = trying (#1 o receiveArray request)
  fun recvArrNB (socket, slice) = recvArrNB' (socket, slice, plainIn)

  fun recvVecFrom' request = waiting (receiveVector request)
  fun recvVecFrom (socket, count) = recvVecFrom' (socket, count, plainIn)
  fun recvVecFromNB' request = trying (receiveVector request)
  fun recvVecFromNB (socket, count) = recvVecFromNB' (socket, count, plainIn)
  fun recvArrFrom' request = waiting (receiveArray request)
  fun recvArrFrom (socket, slice) = recvArrFrom' (socket, slice, plainIn)
  fun recvArrFromNB' request = trying (receiveArray request)
  fun recvArrFromNB (socket, slice) = recvArrFromNB' (socket, slice, plainIn)
end
