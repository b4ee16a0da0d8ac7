(* Structures that a signature makes alike keep their own values, and their own instances. *)
signature CELL =
sig
  type t
  datatype mark = Plain | Marked of t
  exception Stop of t
  val seed : t
  val wrap : 'a -> t * 'a
  val log : t list ref
end

signature PAIR =
sig
  structure Left : CELL
  structure Right : CELL
  sharing Left = Right
end

signature NEST =
sig
  include PAIR
  structure Inner : PAIR
  sharing Left = Inner.Left
end

structure One =
struct
  type t = int
  datatype mark = Plain | Marked of t
  exception Stop of t
  val seed = 1
  fun wrap x = (seed, x)
  val log : t list ref = ref []
end

structure Two =
struct
  open One
  exception Stop of t
  val seed = 2
  fun wrap x = (seed, x)
  val log : t list ref = ref []
end

functor Pass (N : NEST) : NEST = struct open N end

functor Swap (N : NEST) : NEST =
struct
  structure Left = N.Right
  structure Right = N.Left
  structure Inner = N.Inner
end

functor Twice (N : NEST) :> NEST where type Left.t = N.Left.t = Pass (Swap (Pass (N)))

structure N =
  Twice (structure Left = One
         structure Right = Two
         structure Inner = struct structure Left = One structure Right : CELL = One end)

fun show numbers = print (String.concatWith " " (map Int.toString numbers) ^ "\n")

val () = show [N.Left.seed, N.Right.seed, N.Inner.Left.seed, N.Inner.Right.seed]
val () = show [#1 (N.Left.wrap "a"), #1 (N.Inner.Right.wrap 1.5), #2 (N.Right.wrap 7)]
val () = N.Right.log := [5]
val () = show (map (length o !) [N.Left.log, N.Inner.Left.log, N.Inner.Right.log])
val () = show [(raise N.Right.Stop 3) handle N.Left.Stop _ => 0 | N.Inner.Right.Stop n => n]
val () = case N.Left.Marked 4 of N.Inner.Right.Marked n => show [n] | N.Right.Plain => ()

(* Two instances of one specification, which differ only in a type from around them. *)
signature BOX = sig type t structure Content : sig val it : t end end

functor Both (structure A : BOX structure B : BOX) =
struct
  val both = (A.Content.it, B.Content.it)
end

structure Both =
  Both (structure A = struct type t = int structure Content = struct val it = 6 end end
        structure B = struct type t = string structure Content = struct val it = "six" end end)

val () = print (Int.toString (#1 Both.both) ^ " " ^ #2 Both.both ^ "\n")

(* In each copy of the body, only the signature tells what the reference holds. *)
functor Store (type t val first : t) : sig val store : t list ref val fill : unit -> int end =
struct
  val store = ref []
  fun fill () = length (!store)
end

structure Words = Store (type t = string val first = "")
structure Reals = Store (type t = real val first = 0.0)

val () = (Words.store := ["a", "b"]; Reals.store := [1.0]; show [Words.fill (), Reals.fill ()])
