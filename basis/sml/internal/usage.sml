(* The processor time that has been used, in user and in system mode. *)
structure Usage =
struct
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

  (* The collector's time all counts as the user's. *)
  fun collector () =
    { usr = time ((_import "korma_gc_statistic" allocates : System.int32 -> System.int64;) 5)
    , sys = Time.zeroTime }

  (* By a clock that is never set. *)
  fun elapsed () = time ((_import "korma_elapsed" : unit -> System.int64;) ())
end
