(* MLton.GC, but for the running of finalizers. *)
structure Collector : MLTON_GC =
struct
  val collect = _import "korma_gc_collect" allocates : unit -> unit;
  val pack = collect
  fun unpack () = ()
  fun setMessages (_ : bool) = ()
  fun setSummary (_ : bool) = ()

  structure Statistics =
  struct
    val read = _import "korma_gc_statistic" allocates : Primitive.int32 -> Primitive.int64;
    fun statistic code () : Primitive.intInf = Convert.wrap (read code)

    fun bytesAllocated () = statistic 0 ()
    fun lastBytesLive () = statistic 1 ()
    fun maxBytesLive () = statistic 2 ()
    fun numMinorGCs () = statistic 3 ()
    fun numCopyingGCs () = statistic 4 ()
    fun numMarkCompactGCs () : Primitive.intInf = 0
  end
end
