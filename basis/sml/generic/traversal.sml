(* The higher-order functions that vectors, arrays and their slices have in common. *)

signature INDEXED =
sig
  type 'a sequence
  type 'a element
  val length : 'a sequence -> int
  (* These three need not check their results. *)
  val sub : 'a sequence * int -> 'a element
  val next : int -> int
  val previous : int -> int
end

functor Traversal (S : INDEXED) =
struct
  fun foldli f initial xs =
    let
      val n = S.length xs
      fun loop (i, result) = if i < n then loop (S.next i, f (i, S.sub (xs, i), result)) else result
    in
      loop (0, initial)
    end

  fun foldri f initial xs =
    let
      fun loop (i, result) =
        if i >= 0 then loop (S.previous i, f (i, S.sub (xs, i), result)) else result
    in
      loop (S.previous (S.length xs), initial)
    end

  fun foldl f initial xs = foldli (fn (_, x, result) => f (x, result)) initial xs
  fun foldr f initial xs = foldri (fn (_, x, result) => f (x, result)) initial xs
  fun appi f xs = foldli (fn (i, x, ()) => f (i, x)) () xs
  fun app f xs = foldli (fn (_, x, ()) => f x) () xs

  local
    fun search {wanted, found, missing} xs =
      let
        val n = S.length xs
        fun loop i =
          if i < n then
            let val x = S.sub (xs, i) in if wanted (i, x) then found (i, x) else loop (S.next i) end
          else
            missing
      in
        loop 0
      end
  in
    fun findi wanted xs = search {wanted = wanted, found = SOME, missing = NONE} xs

    fun find wanted xs =
      search {wanted = fn (_, x) => wanted x, found = fn (_, x) => SOME x, missing = NONE} xs

    fun exists holds xs =
      search {wanted = fn (_, x) => holds x, found = fn _ => true, missing = false} xs

    fun all holds xs =
      search {wanted = fn (_, x) => not (holds x), found = fn _ => false, missing = true} xs
  end

  fun collate compare (xs, ys) =
    let
      val m = S.length xs
      val n = S.length ys
      fun loop i =
        if i >= m then (if i >= n then EQUAL else LESS)
        else if i >= n then GREATER
        else
          case compare (S.sub (xs, i), S.sub (ys, i)) of EQUAL => loop (S.next i) | order => order
    in
      loop 0
    end
end

(* For vectors and their slices. *)
functor VectorFunctions
  (structure S : INDEXED
   type 'a vector
   val tabulate : int * (int -> 'a S.element) -> 'a vector) =
struct
  local structure Common = Traversal (S) in open Common end

  fun mapi f xs = tabulate (S.length xs, fn i => f (i, S.sub (xs, i)))
  fun map f xs = tabulate (S.length xs, fn i => f (S.sub (xs, i)))
end

(* For arrays and their slices. *)
functor ArrayFunctions
  (structure S : INDEXED
   val update : 'a S.sequence * int * 'a S.element -> unit) =
struct
  local structure Common = Traversal (S) in open Common end

  fun modifyi f xs = appi (fn (i, x) => update (xs, i, f (i, x))) xs
  fun modify f xs = appi (fn (i, x) => update (xs, i, f x)) xs
end
