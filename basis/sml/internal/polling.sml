(* OS.IO. *)
structure Polling =
struct
  local
    open System
    datatype t = datatype Descriptor.t
    val andb = _prim "and" : int32 * int32 -> int32
    val orb = _prim "or" : int32 * int32 -> int32
  in
    type iodesc = t

    fun hash (Fd fd) : word = Convert.wrap fd
    fun compare (Fd a, Fd b) = if a < b then LESS else if a = b then EQUAL else GREATER

    structure Kind =
    struct
      datatype t = file | dir | symlink | tty | pipe | socket | device
    end

    type iodesc_kind = Kind.t

    fun isTerminal (Fd fd) = (_import "isatty" : int32 -> int32;) fd = 1

    fun kind fd =
      let
        val status = FileStatus.ofDescriptor fd
        fun is name = FileStatus.is name status
      in
        if is "S_IFREG" then Kind.file
        else if is "S_IFDIR" then Kind.dir
        else if is "S_IFLNK" then Kind.symlink
        else if is "S_IFIFO" then Kind.pipe
        else if is "S_IFSOCK" then Kind.socket
        else if isTerminal fd then Kind.tty
        else Kind.device
      end

    (* With the events that are asked for, and for a `poll_info` also those that were seen. *)
    datatype poll_desc = Watch of t * int32
    datatype poll_info = Seen of poll_desc * int32

    exception Poll

    fun pollDesc fd = SOME (Watch (fd, 0))
    fun pollToIODesc (Watch (fd, _)) = fd

    fun also event (Watch (fd, events)) = Watch (fd, orb (events, constant event))
    fun pollIn watch = also "POLLIN" watch
    fun pollOut watch = also "POLLOUT" watch
    fun pollPri watch = also "POLLPRI" watch

    (* What was seen of each descriptor, if only that nothing was. *)
    fun pollAll (watches, timeout) =
      let
        val fds = Build.fromList (List.map (fn Watch (Fd fd, _) => fd) watches)
        val events = Build.fromList (List.map (fn Watch (_, events) => events) watches)
        val nanoseconds =
          case timeout of
            NONE => ~1
          | SOME time =>
              if Time.< (time, Time.zeroTime) then raise error (constant "EINVAL")
              else Processes.nanoseconds time
        fun results (_, []) = []
          | results (i, watch :: others) =
              Seen (watch, Unchecked.Array.sub (events, i)) :: results (i + 1, others)
      in
        run (fn () =>
          (_import "korma_poll" : int32 array * int32 array * int64 -> int32;)
            (fds, events, nanoseconds));
        results (0, watches)
      end

    fun poll arguments = List.filter (fn Seen (_, events) => events <> 0) (pollAll arguments)

    fun saw event (Seen (_, events)) = andb (events, constant event) <> 0
    fun isIn info = saw "POLLIN" info
    fun isOut info = saw "POLLOUT" info
    fun isPri info = saw "POLLPRI" info
    fun infoToPollDesc (Seen (watch, _)) = watch
  end
end
