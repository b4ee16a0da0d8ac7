signature VECTOR =
sig
  type 'a vector = 'a vector

  val maxLen : int
  val fromList : 'a list -> 'a vector
  val tabulate : int * (int -> 'a) -> 'a vector
  val length : 'a vector -> int
  val sub : 'a vector * int -> 'a
  val update : 'a vector * int * 'a -> 'a vector
  val concat : 'a vector list -> 'a vector
  val appi : (int * 'a -> unit) -> 'a vector -> unit
  val app : ('a -> unit) -> 'a vector -> unit
  val mapi : (int * 'a -> 'b) -> 'a vector -> 'b vector
  val map : ('a -> 'b) -> 'a vector -> 'b vector
  val foldli : (int * 'a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a vector -> 'b
  val findi : (int * 'a -> bool) -> 'a vector -> (int * 'a) option
  val find : ('a -> bool) -> 'a vector -> 'a option
  val exists : ('a -> bool) -> 'a vector -> bool
  val all : ('a -> bool) -> 'a vector -> bool
  val collate : ('a * 'a -> order) -> 'a vector * 'a vector -> order
end

structure Vector : VECTOR =
struct
  type 'a vector = 'a vector

  val maxLen = Bounds.maxLen
  val fromList = Build.vectorOfList
  val tabulate = Build.tabulateVector
  val length = Unchecked.Vector.length
  val concat = Build.concat

  fun sub (source, i) = (Bounds.checkIndex (i, length source); Unchecked.Vector.sub (source, i))

  fun update (source, i, x) =
    let
      val () = Bounds.checkIndex (i, length source)
      val result = Unchecked.Array.allocate (length source)
    in
      Unchecked.Vector.copy (result, 0, source, 0, length source);
      Unchecked.Array.update (result, i, x);
      Unchecked.Vector.freeze result
    end

  structure Functions =
    VectorFunctions
      (structure S =
       struct
         type 'a sequence = 'a vector
         type 'a element = 'a
         open Unchecked Unchecked.Vector
       end
       type 'a vector = 'a vector
       val tabulate = tabulate)
  open Functions
end
