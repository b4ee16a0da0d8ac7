(* MLton.Weak. *)
structure MLtonWeak :> MLTON_WEAK =
struct
  (* An array of one element, which the collector empties once nothing else reaches that element. *)
  datatype 'a t = Holder of 'a array | Scalar

  fun new (x : 'a) =
    if (_prim "holds_pointer" : 'a -> bool) x then
      let val holder = Unchecked.Array.allocate 1
      in
        Unchecked.Array.update (holder, 0, x);
        (_import "korma_weak_new" : 'a array -> unit;) holder;
        Holder holder
      end
    else
      Scalar

  fun get Scalar = NONE
    | get (Holder (holder : 'a array)) =
        if (_import "korma_weak_is_set" : 'a array -> bool;) holder then
          SOME (Unchecked.Array.sub (holder, 0))
        else
          NONE
end
