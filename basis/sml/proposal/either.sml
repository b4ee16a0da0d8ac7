signature EITHER =
sig
  datatype ('left, 'right) either = INL of 'left | INR of 'right

  val isLeft : ('left, 'right) either -> bool
  val isRight : ('left, 'right) either -> bool
  val asLeft : ('left, 'right) either -> 'left option
  val asRight : ('left, 'right) either -> 'right option
  val map : ('a -> 'c) * ('b -> 'd) -> ('a, 'b) either -> ('c, 'd) either
  val mapLeft : ('a -> 'c) -> ('a, 'b) either -> ('c, 'b) either
  val mapRight : ('b -> 'c) -> ('a, 'b) either -> ('a, 'c) either
  val app : ('a -> unit) * ('b -> unit) -> ('a, 'b) either -> unit
  val appLeft : ('a -> unit) -> ('a, 'b) either -> unit
  val appRight : ('b -> unit) -> ('a, 'b) either -> unit
  val fold : ('a * 'c -> 'c) * ('b * 'c -> 'c) -> 'c -> ('a, 'b) either -> 'c
  val proj : ('a, 'a) either -> 'a
  val partition : ('left, 'right) either list -> 'left list * 'right list
end

structure Either : EITHER =
struct
  datatype ('left, 'right) either = INL of 'left | INR of 'right

  fun fold (left, _) initial (INL x) = left (x, initial)
    | fold (_, right) initial (INR y) = right (y, initial)

  fun map (left, _) (INL x) = INL (left x)
    | map (_, right) (INR y) = INR (right y)

  fun app (left, _) (INL x) = left x
    | app (_, right) (INR y) = right y

  fun mapLeft f either = map (f, fn y => y) either
  fun mapRight f either = map (fn x => x, f) either
  fun appLeft f either = app (f, ignore) either
  fun appRight f either = app (ignore, f) either

  fun asLeft (INL x) = SOME x
    | asLeft (INR _) = NONE

  fun asRight (INL _) = NONE
    | asRight (INR y) = SOME y

  fun proj (INL x) = x
    | proj (INR x) = x

  fun isLeft either = isSome (asLeft either)
  fun isRight either = isSome (asRight either)

  fun partition eithers = (List.mapPartial asLeft eithers, List.mapPartial asRight eithers)
end
