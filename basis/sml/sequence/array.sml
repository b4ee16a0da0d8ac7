signature ARRAY =
sig
  type 'a array = 'a array
  type 'a vector = 'a vector

  val maxLen : int
  val array : int * 'a -> 'a array
  val fromList : 'a list -> 'a array
  val tabulate : int * (int -> 'a) -> 'a array
  val length : 'a array -> int
  val sub : 'a array * int -> 'a
  val update : 'a array * int * 'a -> unit
  val vector : 'a array -> 'a vector
  val copy : {src : 'a array, dst : 'a array, di : int} -> unit
  val copyVec : {src : 'a vector, dst : 'a array, di : int} -> unit
  val appi : (int * 'a -> unit) -> 'a array -> unit
  val app : ('a -> unit) -> 'a array -> unit
  val modifyi : (int * 'a -> 'a) -> 'a array -> unit
  val modify : ('a -> 'a) -> 'a array -> unit
  val foldli : (int * 'a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldri : (int * 'a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a array -> 'b
  val findi : (int * 'a -> bool) -> 'a array -> (int * 'a) option
  val find : ('a -> bool) -> 'a array -> 'a option
  val exists : ('a -> bool) -> 'a array -> bool
  val all : ('a -> bool) -> 'a array -> bool
  val collate : ('a * 'a -> order) -> 'a array * 'a array -> order
end

structure Array : ARRAY =
struct
  type 'a array = 'a array
  type 'a vector = 'a vector

  val maxLen = Bounds.maxLen
  val array = Build.array
  val fromList = Build.fromList
  val tabulate = Build.tabulate
  val length = Unchecked.Array.length

  fun sub (source, i) = (Bounds.checkIndex (i, length source); Unchecked.Array.sub (source, i))

  fun update (target, i, x) =
    (Bounds.checkIndex (i, length target); Unchecked.Array.update (target, i, x))

  fun vector source = Build.snapshot (source, 0, length source)
  fun copy {src, dst, di} = Bounds.copy Unchecked.Array.copy (dst, di, (src, 0, length src))
  fun copyVec {src, dst, di} = Bounds.copy Unchecked.Vector.copy (dst, di, Build.whole src)

  structure Functions =
    ArrayFunctions
      (structure S =
       struct
         type 'a sequence = 'a array
         type 'a element = 'a
         open Unchecked Unchecked.Array
       end
       val update = Unchecked.Array.update)
  open Functions
end
