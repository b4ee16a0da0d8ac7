(* The streams over writers that are still open, to be flushed when the program exits. *)
structure OpenWriters :
sig
  (* A stream is known by its flag, and comes with the function that flushes it. *)
  val add : bool ref * (unit -> unit) -> unit
  val remove : bool ref -> unit
end =
struct
  val streams : (bool ref * (unit -> unit)) list ref = ref []

  fun flushAll () =
    let
      fun loop [] = ()
        | loop ((_, flush) :: others) =
            (flush () handle failure => Exit.uncaught failure; loop others)
    in
      loop (!streams)
    end

  fun remove flag =
    let
      fun loop [] = []
        | loop ((stream as (other, _)) :: others) =
            if other = flag then others else stream :: loop others
    in
      streams := loop (!streams)
    end

  fun add stream = (streams := stream :: !streams; Exit.flushWriters := SOME flushAll)
end
