(* Threads, signal handlers and their timers in name only. See ../stand_ins.rs. *)
local
  fun threads _ = raise Fail "korma does not support threads"
in
  structure MLton =
  struct
    open MLton

    structure Thread :>
    sig
      structure AtomicState : sig datatype t = NonAtomic | Atomic of int end
      structure Runnable : sig type t end
      type 'a t
      val atomically : (unit -> 'a) -> 'a
      val atomicBegin : unit -> unit
      val atomicEnd : unit -> unit
      val atomicState : unit -> AtomicState.t
      val new : ('a -> unit) -> 'a t
      val prepend : 'a t * ('b -> 'a) -> 'b t
      val prepare : 'a t * 'a -> Runnable.t
      val switch : ('a t -> Runnable.t) -> 'a
      val atomicSwitch : ('a t -> Runnable.t) -> 'a
    end =
    struct
      structure AtomicState = struct datatype t = NonAtomic | Atomic of int end
      structure Runnable = struct type t = unit end
      type 'a t = unit
      val atomically = threads and atomicBegin = threads and atomicEnd = threads
      val atomicState = threads and new = threads and prepend = threads
      val prepare = threads and switch = threads and atomicSwitch = threads
    end

    structure Signal :>
    sig
      structure Handler :
      sig
        type t
        val default : t
        val ignore : t
        val handler : (Thread.Runnable.t -> Thread.Runnable.t) -> t
        val simple : (unit -> unit) -> t
      end

      structure Mask :
      sig
        type t
        val some : Posix.Signal.signal list -> t
        val block : t -> unit
        val unblock : t -> unit
      end

      val getHandler : Posix.Signal.signal -> Handler.t
      val setHandler : Posix.Signal.signal * Handler.t -> unit
    end =
    struct
      structure Handler =
      struct
        type t = unit
        val default = () and ignore = () and handler = threads and simple = threads
      end

      structure Mask =
      struct
        type t = unit
        val some = threads and block = threads and unblock = threads
      end

      val getHandler = threads and setHandler = threads
    end

    structure Itimer =
    struct
      datatype t = Prof | Real | Virtual

      val set : t * {interval : Time.time, value : Time.time} -> unit = threads

      fun signal Prof = Posix.Signal.fromWord 0w27
        | signal Real = Posix.Signal.alrm
        | signal Virtual = Posix.Signal.fromWord 0w26
    end
  end
end
