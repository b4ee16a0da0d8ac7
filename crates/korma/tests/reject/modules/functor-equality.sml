functor Tag (type label) = struct datatype tag = Tag of label end

structure Names = Tag (type label = string)
val same = Names.Tag "a" = Names.Tag "a"
structure Abstract : sig eqtype tag end = Names

(* Here sharing asks for the equality, which the constructors cannot give. *)
structure Actions = Tag (type label = unit -> unit)
structure Forced :> sig eqtype key datatype tag = Tag of unit -> unit sharing type key = tag end =
  struct open Actions type key = tag end
structure Late :> sig datatype tag = Tag of unit -> unit eqtype key sharing type key = tag end =
  struct open Actions type key = tag end

(* This one comes from no functor. *)
structure Sealed :> sig type t datatype tag = Tag of t end where type t = string =
  struct type t = string datatype tag = Tag of t end
structure Opened : sig datatype tag = Tag of string end = Sealed
