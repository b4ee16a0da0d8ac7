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

  structure Functions = EitherFunctions (datatype either = datatype either)
  open Functions

  fun asLeft (INL x) = SOME x
    | asLeft (INR _) = NONE

  fun asRight (INL _) = NONE
    | asRight (INR y) = SOME y

  fun proj (INL x) = x
    | proj (INR x) = x

  fun isLeft either = isSome (asLeft either)
  fun isRight either = isSome (asRight either)

  fun partition eithers =
    (ListFunctions.mapPartial asLeft eithers, ListFunctions.mapPartial asRight eithers)
end
