(* The processor time that has been used, in user and in system mode. *)
structure Usage :
sig
  type times = {usr : Time.time, sys : Time.time}

  (* From nanoseconds. *)
  val time : System.int64 -> Time.time
  val self : unit -> times
  val children : unit -> times
  (* The collector's time all counts as the user's. *)
  val collector : unit -> times
  (* By a clock that is never set. *)
  val elapsed : unit -> Time.time
end =
struct
  type times = {usr : Time.time, sys : Time.time}

  fun time (nanoseconds : System.int64) = Time.fromNanoseconds (Convert.wrap nanoseconds)

  fun get who =
    let val (usr, sys) = (ref 0, ref 0)
    in
      (_import "korma_usage" : System.int32 * System.int64 ref * System.int64 ref -> unit;)
        (System.constant who, usr, sys);
      {usr = time (!usr), sys = time (!sys)}
    end

  fun self () = get "RUSAGE_SELF"
  fun children () = get "RUSAGE_CHILDREN"

  fun collector () =
    { usr = time ((_import "korma_gc_statistic" allocates : System.int32 -> System.int64;) 5)
    , sys = Time.zeroTime }

  fun elapsed () = time ((_import "korma_elapsed" : unit -> System.int64;) ())
end
