(* The part of the top-level environment that every program and every other Basis file sees. *)

infix 7 * / div mod
infix 6 + - ^
infixr 5 :: @
infix 4 = <> > >= < <=
infix 3 := o
infix 0 before

datatype 'a option = NONE | SOME of 'a
datatype order = LESS | EQUAL | GREATER

exception Chr
exception Domain
exception Empty
exception Fail of string
exception Option
exception Size
exception Span
exception Subscript

val ! = _prim "deref" : 'a ref -> 'a
val op := = _prim "assign" : 'a ref * 'a -> unit

fun (f o g) x = f (g x)
fun x before () = x
fun ignore _ = ()
fun not true = false
  | not false = true

fun getOpt (SOME x, _) = x
  | getOpt (NONE, default) = default
fun isSome (SOME _) = true
  | isSome NONE = false
fun valOf (SOME x) = x
  | valOf NONE = raise Option

fun xs @ [] = xs
  | xs @ ys =
      let
        fun prepend [] = ys
          | prepend (x :: xs) = x :: prepend xs
      in
        prepend xs
      end

fun rev xs =
  let
    fun loop ([], reversed) = reversed
      | loop (x :: xs, reversed) = loop (xs, x :: reversed)
  in
    loop (xs, [])
  end

val ord = _prim "convert" : char -> int
val size = _prim "length" : string -> int

local
  (* Wide enough for the sum of two lengths, which `int` may not be. *)
  type count = Primitive.int64
  val length = _prim "length" : string -> count
  val copy = _prim "copy" : char array * count * string * count * count -> unit
  fun fitsInt n = (_prim "convert" : int -> count) ((_prim "convert" : count -> int) n) = n
in
  fun left ^ right =
    case (length left, length right) of
      (0, _) => right
    | (_, 0) => left
    | (m, n) =>
        let
          val total = (_prim "unchecked_add" : count * count -> count) (m, n)
          val chars =
            if fitsInt total then (_prim "allocate" : count -> char array) total else raise Size
        in
          copy (chars, 0, left, 0, m);
          copy (chars, m, right, 0, n);
          (_prim "freeze" : char array -> string) chars
        end
end
