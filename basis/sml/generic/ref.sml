(* The higher-order functions of Ref. *)
structure RefFunctions =
struct
  fun app (f : 'a -> unit) (ref x) = f x
  fun map f (ref x) = ref (f x)
  fun modify f cell = cell := f (!cell)
end
