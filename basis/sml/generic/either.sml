(* The higher-order functions of Either. *)
functor EitherFunctions (datatype ('left, 'right) either = INL of 'left | INR of 'right) =
struct
  fun fold (left, _) initial (INL x) = left (x, initial)
    | fold (_, right) initial (INR y) = right (y, initial)

  fun map (left, _) (INL x) = INL (left x)
    | map (_, right) (INR y) = INR (right y)

  fun app (left, _) (INL x) : unit = left x
    | app (_, right) (INR y) = right y

  fun mapLeft f either = map (f, fn y => y) either
  fun mapRight f either = map (fn x => x, f) either
  fun appLeft f either = app (f, ignore) either
  fun appRight f either = app (ignore, f) either
end
