(* Continuations in name only. See ../stand_ins.rs. *)
local
  fun continuations _ = raise Fail "korma does not support continuations"
in
  structure SMLofNJ =
  struct
    open SMLofNJ

    structure Cont :>
    sig
      type 'a cont
      val callcc : ('a cont -> 'a) -> 'a
      val throw : 'a cont -> 'a -> 'b
      val isolate : ('a -> unit) -> 'a cont
    end =
    struct
      type 'a cont = unit
      val callcc = continuations
      val throw = continuations
      val isolate = continuations
    end
  end
end
