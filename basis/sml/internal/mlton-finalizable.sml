(* A finalizable value has a token, to which its finalization holds a weak pointer. *)
structure Finalization :
sig
  type token = Primitive.word8 array
  type entry = {token : token MLtonWeak.t, finalize : unit -> unit}

  (* A call of C, which the optimizer cannot drop, keeps the token alive up to here. *)
  val touch : token -> unit
  val entries : entry list ref
  (* Finalizes what the collector has found dead, and tells whether there was any such thing. *)
  val runDue : unit -> bool
end =
struct
  type token = Primitive.word8 array
  type entry = {token : token MLtonWeak.t, finalize : unit -> unit}

  val touch = _import "korma_weak_touch" : token -> unit;

  val entries : entry list ref = ref []

  fun runDue () =
    let val (living, dead) = List.partition (isSome o MLtonWeak.get o #token) (!entries)
    in
      entries := living;
      List.app (fn {finalize, ...} : entry => finalize ()) dead;
      not (List.null dead)
    end
end

structure MLtonFinalizable :> MLTON_FINALIZABLE =
struct
  open Finalization

  type 'a t =
    {value : 'a, token : token, finalizers : ('a -> unit) list ref, later : token list ref}

  (* The count of full collections when the entries were last looked at, once there are any. *)
  val looked : Primitive.intInf option ref = ref NONE

  fun atExit () = (Collector.collect (); if runDue () then atExit () else ())

  fun catchUp () =
    let val (previous, now) = (!looked, SOME (Collector.Statistics.numCopyingGCs ()))
    in
      if previous = now then ()
      else (looked := now; if isSome previous then ignore (runDue ()) else Exit.atExit atExit)
    end

  fun new value : 'a t =
    let
      val () = catchUp ()
      val (token, finalizers, later) = (Build.allocate 1, ref [], ref [])
      fun finalize () = (List.app (fn f => f value) (!finalizers); List.app touch (!later))
    in
      entries := {token = MLtonWeak.new token, finalize = finalize} :: !entries;
      {value = value, token = token, finalizers = finalizers, later = later}
    end

  fun addFinalizer ({finalizers, ...} : 'a t, f) = finalizers := f :: !finalizers
  fun finalizeBefore ({later, ...} : 'a t, {token, ...} : 'b t) = later := token :: !later

  fun withValue ({value, token, ...} : 'a t, f) =
    (f value handle e => (touch token; raise e)) before touch token

  val touch = fn {token, ...} : 'a t => touch token
end

structure MLtonGC : MLTON_GC =
struct
  open Collector

  fun collect () = (Collector.collect (); ignore (Finalization.runDue ()))
  val pack = collect
end
