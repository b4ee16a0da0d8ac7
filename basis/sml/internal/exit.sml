(* How a program ends. *)
structure Exit :
sig
  val atExit : (unit -> unit) -> unit
  (* Flushes the streams whose writers are Standard ML functions. The runtime flushes the others. *)
  val flushWriters : (unit -> unit) option ref
  (* What `MLton.Exn.setTopLevelHandler` was given. *)
  val handler : (exn -> unit) option ref

  (* These do not return. *)
  val exit : Primitive.int32 -> unit
  val report : exn -> unit
  (* The compiler calls these two: after the last declaration, and with what nothing handled. *)
  val finish : unit -> unit
  val uncaught : exn -> unit
end =
struct
  (* What `atExit` was given, newest first. *)
  val actions : (unit -> unit) list ref = ref []
  val exiting = ref false

  val flushWriters : (unit -> unit) option ref = ref NONE

  fun atExit action = if !exiting then () else actions := action :: !actions

  (* The runtime reports output that cannot be written, and then exits with a failure.
     `allocates` lets it see the allocation pointer, for the collector's figures. *)
  fun exit (status : Primitive.int32) : unit =
    case !actions of
      action :: others =>
        (exiting := true; actions := others; action () handle _ => (); exit status)
    | [] =>
        case !flushWriters of
          SOME flush => (flushWriters := NONE; flush (); exit status)
        | NONE => (_import "korma_exit" allocates : Primitive.int32 -> unit;) status

  fun finish () = exit 0

  fun report packet =
    let
      val place = (_import "korma_raise_place" allocates : unit -> string;) ()
      val write = _import "korma_report" : string -> unit;
    in
      write "unhandled exception: ";
      write (ExnMessage.describe packet);
      if size place = 0 then () else (write "\n  raised at "; write place);
      write "\n";
      exit 1
    end

  val handler : (exn -> unit) option ref = ref NONE

  fun uncaught packet =
    case !handler of
      NONE => report packet
    | SOME handler => ((handler packet; exit 1) handle other => report other)
end
