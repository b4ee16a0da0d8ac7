(* The parts of MLton's own structure that need nothing of the operating system. *)

signature MLTON_ARRAY =
sig
  val unfoldi : int * 'b * (int * 'b -> 'a * 'b) -> 'a array * 'b
end

signature MLTON_VECTOR =
sig
  (* Elements are written in order, and can be read or rewritten once they have been. *)
  val create : int -> {done : unit -> 'a vector, sub : int -> 'a, update : int * 'a -> unit}
  val unfoldi : int * 'b * (int * 'b -> 'a * 'b) -> 'a vector * 'b
end

signature MLTON_MONO_ARRAY =
sig
  type t
  type elem

  val fromPoly : elem array -> t
  val toPoly : t -> elem array
end

signature MLTON_MONO_VECTOR =
sig
  type t
  type elem

  val fromPoly : elem vector -> t
  val toPoly : t -> elem vector
end

signature MLTON_WORD =
sig
  type t

  val bswap : t -> t
  val rol : t * word -> t
  val ror : t * word -> t
end

signature MLTON_EXN =
sig
  val addExnMessager : (exn -> string option) -> unit
  (* Always empty. An uncaught exception reports where it was raised. *)
  val history : exn -> string list
  val defaultTopLevelHandler : exn -> 'a
  val getTopLevelHandler : unit -> exn -> unit
  val setTopLevelHandler : (exn -> unit) -> unit
  val topLevelHandler : exn -> 'a
end

signature MLTON_GC =
sig
  val collect : unit -> unit
  (* The heap sizes itself and prints nothing: `pack` only collects, the next three do nothing. *)
  val pack : unit -> unit
  val unpack : unit -> unit
  val setMessages : bool -> unit
  val setSummary : bool -> unit

  structure Statistics :
  sig
    val bytesAllocated : unit -> Primitive.intInf
    val lastBytesLive : unit -> Primitive.intInf
    val maxBytesLive : unit -> Primitive.intInf
    val numCopyingGCs : unit -> Primitive.intInf
    val numMarkCompactGCs : unit -> Primitive.intInf
    val numMinorGCs : unit -> Primitive.intInf
  end
end

signature MLTON_POINTER =
sig
  eqtype t

  val null : t
  val sizeofPointer : word
  val add : t * word -> t
  val sub : t * word -> t
  val diff : t * t -> word
  val compare : t * t -> order

  (* The index counts elements, not bytes. *)
  val getInt8 : t * int -> Primitive.int8
  val getInt16 : t * int -> Primitive.int16
  val getInt32 : t * int -> Primitive.int32
  val getInt64 : t * int -> Primitive.int64
  val getWord8 : t * int -> Primitive.word8
  val getWord16 : t * int -> Primitive.word16
  val getWord32 : t * int -> Primitive.word32
  val getWord64 : t * int -> Primitive.word64
  val getReal32 : t * int -> Primitive.real32
  val getReal64 : t * int -> Primitive.real64
  val getPointer : t * int -> t
  val setInt8 : t * int * Primitive.int8 -> unit
  val setInt16 : t * int * Primitive.int16 -> unit
  val setInt32 : t * int * Primitive.int32 -> unit
  val setInt64 : t * int * Primitive.int64 -> unit
  val setWord8 : t * int * Primitive.word8 -> unit
  val setWord16 : t * int * Primitive.word16 -> unit
  val setWord32 : t * int * Primitive.word32 -> unit
  val setWord64 : t * int * Primitive.word64 -> unit
  val setReal32 : t * int * Primitive.real32 -> unit
  val setReal64 : t * int * Primitive.real64 -> unit
  val setPointer : t * int * t -> unit
end

signature MLTON_PROFILE =
sig
  (* Always false: nothing is recorded, and `write` makes no file. *)
  val isOn : bool

  structure Data :
  sig
    type t

    val malloc : unit -> t
    val equals : t * t -> bool
    val free : t -> unit
    val write : t * string -> unit
  end

  val withData : Data.t * (unit -> 'a) -> 'a
end

signature MLTON_RANDOM =
sig
  val rand : unit -> word
  val srand : word -> unit
  val seed : unit -> word option
  val useed : unit -> word option
  val alphaNumChar : unit -> char
  val alphaNumString : int -> string
end

signature MLTON_WEAK =
sig
  type 'a t

  (* Only references and arrays have an identity that is sure to last while they are in use. A weak
     pointer to a number is empty from the start. *)
  val new : 'a -> 'a t
  val get : 'a t -> 'a option
end

(* Finalizers run in `GC.collect`, in `new` after a full collection, and at exit. *)
signature MLTON_FINALIZABLE =
sig
  type 'a t

  val new : 'a -> 'a t
  val addFinalizer : 'a t * ('a -> unit) -> unit
  val finalizeBefore : 'a t * 'b t -> unit
  val touch : 'a t -> unit
  val withValue : 'a t * ('a -> 'b) -> 'b
end
