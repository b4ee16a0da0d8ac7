(* Signatures change types and hide names; each application of a functor is a new structure. *)
fun show n = print (Int.toString n ^ "\n")

structure Narrow : sig val id : int -> int  val pair : 'a -> 'a * 'a list  val C : int -> int option end =
struct
  fun id x = x
  fun pair x = (x, [])
  val C = SOME
end
structure Narrower : sig val pair : string -> string * string list end = Narrow
val () = (show (Narrow.id (valOf (Narrow.C 4))); print (#1 (Narrower.pair "pair\n")))

signature SHAPE =
sig
  type size = int and area = size
  datatype 'a shape = Dot | Box of 'a * size
  exception Flat of area
  val area : 'a shape -> area
end

structure Shape :> SHAPE =
struct
  type size = int and area = int
  datatype 'a shape = Dot | Box of 'a * size
  exception Flat of area
  fun area Dot = raise Flat 0
    | area (Box (_, side)) = side * side
end
datatype figure = datatype Shape.shape
val () = show (Shape.area (Box ("box", 3)) + (Shape.area Dot handle Shape.Flat n => n + 1))

val step = 1
functor Counter (eqtype t  val zero : t  val add : t * int -> t) :>
  sig eqtype count  exception Reset  val next : unit -> count  val value : count -> t end =
struct
  type count = t
  exception Reset
  val state = (print "new counter\n"; ref zero)
  fun next () = (state := add (!state, step); !state)
  fun value count = count
end

(* The body sees what was in scope where the functor was declared. *)
val step = 100
datatype trap = count | state
structure A = Counter (type t = int val zero = 0 val add = op +)
structure B = Counter (type t = string val zero = "" fun add (s, n) = s ^ Int.toString n)
val () = (A.next (); show (A.value (A.next ())); print (B.value (B.next ()) ^ "\n"))
val () = print ((raise A.Reset) handle B.Reset => "shared\n" | A.Reset => "generative\n")
val () = print (Bool.toString (A.next () = A.next ()) ^ "\n")

functor Compose (structure F : sig type a type b val run : a -> b end
                 structure G : sig type b type c val run : b -> c end
                 sharing type F.b = G.b) =
struct
  val run = G.run o F.run
end
structure Digits =
  Compose (structure F = struct type a = int type b = string val run = Int.toString end
           structure G = struct type b = string type c = int val run = size end)
val () = show (Digits.run 12345)

structure Hidden =
  let structure Inner : SHAPE where type 'a shape = 'a Shape.shape = Shape
  in struct local open Inner in val unit = area (Box ((), 1)) end end
  end
val () = show Hidden.unit
