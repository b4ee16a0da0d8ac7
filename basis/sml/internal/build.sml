(* Making arrays and vectors, and so strings. A length that is out of range raises Size. *)
structure Build :
sig
  (* Every element must be written before it is read. *)
  val allocate : int -> 'a array
  val array : int * 'a -> 'a array
  val tabulate : int * (int -> 'a) -> 'a array
  val fromList : 'a list -> 'a array

  val empty : unit -> 'a vector
  val singleton : 'a -> 'a vector
  val tabulateVector : int * (int -> 'a) -> 'a vector
  val vectorOfList : 'a list -> 'a vector
  val concat : 'a vector list -> 'a vector

  val listLength : 'a list -> int
  val explode : 'a vector -> 'a list

  (* A range of a vector, or of an array, which the caller has checked. *)
  val extract : 'a vector * int * int -> 'a vector
  val snapshot : 'a array * int * int -> 'a vector
  (* Joins the ranges `(vector, start, count)` of the pieces, with `separator` between them. *)
  val join : ('piece -> 'a vector * int * int) -> 'a vector -> 'piece list -> 'a vector
  val whole : 'a vector -> 'a vector * int * int
end =
struct
  local
    open Unchecked
  in
    fun allocate n = (Bounds.checkLength n; Array.allocate n)

    (* Writes a few elements one by one, then copies blocks of them that stay in the cache. *)
    fun fill (target, start, count, x) =
      let
        fun copy done =
          if done >= count then ()
          else
            let
              val left = subtract (count, done)
              val block = if done < 2048 then done else 2048
              val block = if left < block then left else block
            in
              Array.copy (target, add (start, done), target, start, block);
              copy (add (done, block))
            end
        val few = if count <= 64 then count else 16
        fun write i =
          if i < few then (Array.update (target, add (start, i), x); write (next i)) else copy few
      in
        write 0
      end

    fun array (n, x) = let val result = allocate n in fill (result, 0, n, x); result end

    fun tabulate (n, f) =
      let
        val result = allocate n
        fun loop i = if i < n then (Array.update (result, i, f i); loop (next i)) else result
      in
        loop 0
      end

    fun tabulateVector (n, f) = Vector.freeze (tabulate (n, f))

    fun listLength xs =
      let
        fun loop ([], n) = n
          | loop (_ :: xs, n) = loop (xs, next n)
      in
        loop (xs, 0)
      end

    fun writeList (_, _, []) = ()
      | writeList (target, i, x :: xs) =
          (Array.update (target, i, x); writeList (target, next i, xs))

    fun fromList xs =
      let val result = allocate (listLength xs) in writeList (result, 0, xs); result end

    fun vectorOfList xs = Vector.freeze (fromList xs)

    fun singleton x =
      let val result = Array.allocate 1 in Array.update (result, 0, x); Vector.freeze result end

    fun explode source =
      let fun loop (i, xs) = if i < 0 then xs else loop (previous i, Vector.sub (source, i) :: xs)
      in loop (previous (Vector.length source), [])
      end

    fun extract (source, start, count) =
      if count = Vector.length source then source
      else
        let val result = Array.allocate count
        in Vector.copy (result, 0, source, start, count); Vector.freeze result
        end

    fun snapshot (source, start, count) =
      let val result = Array.allocate count
      in Array.copy (result, 0, source, start, count); Vector.freeze result
      end

    fun join range separator pieces =
      case pieces of
        [] => Vector.freeze (Array.allocate 0)
      | [only] => extract (range only)
      | first :: others =>
          let
            val gap = Vector.length separator
            fun count piece = let val (_, _, count) = range piece in count end
            fun measure ([], total) = total
              | measure (piece :: rest, total) =
                  measure (rest, Bounds.addLengths (Bounds.addLengths (total, gap), count piece))
            val result = Array.allocate (measure (others, count first))
            fun write (at, (source, start, count)) =
              let
                fun move i = Array.update (result, add (at, i), Vector.sub (source, add (start, i)))
              in
                (* Separators and single characters are too short for a call of C. *)
                if count > 2 then Vector.copy (result, at, source, start, count)
                else if count > 0 then (move 0; move (previous count))
                else ();
                add (at, count)
              end
            fun loop (_, []) = Vector.freeze result
              | loop (at, piece :: rest) =
                  loop (write (write (at, (separator, 0, gap)), range piece), rest)
          in
            loop (write (0, range first), others)
          end

    fun whole source = (source, 0, Vector.length source)
    fun empty () = Vector.freeze (Array.allocate 0)
    fun concat vectors = join whole (empty ()) vectors
  end
end
