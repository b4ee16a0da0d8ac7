signature LIST =
sig
  datatype list = datatype list
  exception Empty

  val null : 'a list -> bool
  val length : 'a list -> int
  val @ : 'a list * 'a list -> 'a list
  val hd : 'a list -> 'a
  val tl : 'a list -> 'a list
  val last : 'a list -> 'a
  val getItem : 'a list -> ('a * 'a list) option
  val nth : 'a list * int -> 'a
  val take : 'a list * int -> 'a list
  val drop : 'a list * int -> 'a list
  val rev : 'a list -> 'a list
  val concat : 'a list list -> 'a list
  val revAppend : 'a list * 'a list -> 'a list
  val app : ('a -> unit) -> 'a list -> unit
  val map : ('a -> 'b) -> 'a list -> 'b list
  val mapPartial : ('a -> 'b option) -> 'a list -> 'b list
  val find : ('a -> bool) -> 'a list -> 'a option
  val filter : ('a -> bool) -> 'a list -> 'a list
  val partition : ('a -> bool) -> 'a list -> 'a list * 'a list
  val foldl : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val foldr : ('a * 'b -> 'b) -> 'b -> 'a list -> 'b
  val exists : ('a -> bool) -> 'a list -> bool
  val all : ('a -> bool) -> 'a list -> bool
  val tabulate : int * (int -> 'a) -> 'a list
  val collate : ('a * 'a -> order) -> 'a list * 'a list -> order
end

structure List : LIST =
struct
  open ListFunctions

  datatype list = datatype list
  exception Empty = Empty

  val op @ = op @
  val rev = rev
  val length = Build.listLength

  fun null [] = true
    | null (_ :: _) = false

  fun hd (x :: _) = x
    | hd [] = raise Empty

  fun tl (_ :: xs) = xs
    | tl [] = raise Empty

  fun last [x] = x
    | last (_ :: xs) = last xs
    | last [] = raise Empty

  fun getItem (x :: xs) = SOME (x, xs)
    | getItem [] = NONE

  fun drop (xs, n) =
    let
      fun loop (xs, 0) = xs
        | loop (_ :: xs, n) = loop (xs, Unchecked.previous n)
        | loop ([], _) = raise Subscript
    in
      if n < 0 then raise Subscript else loop (xs, n)
    end

  fun take (xs, n) =
    let
      fun loop (_, 0) = []
        | loop (x :: xs, n) = x :: loop (xs, Unchecked.previous n)
        | loop ([], _) = raise Subscript
    in
      if n < 0 then raise Subscript else loop (xs, n)
    end

  fun nth (xs, n) = case drop (xs, n) of x :: _ => x | [] => raise Subscript

  fun revAppend ([], ys) = ys
    | revAppend (x :: xs, ys) = revAppend (xs, x :: ys)

  (* The last list is shared, not copied. *)
  fun concat lists =
    let
      fun loop (x :: xs, rest) = x :: loop (xs, rest)
        | loop ([], []) = []
        | loop ([], [final]) = final
        | loop ([], xs :: rest) = loop (xs, rest)
    in
      loop ([], lists)
    end
end
