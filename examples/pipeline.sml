(* Pipelines over streams, which compile to plain loops. *)

infix 1 |>
fun x |> f = f x

structure Stream :>
sig
  type 'a t
  val range : int * int -> int t
  val map : ('a -> 'b) -> 'a t -> 'b t
  val filter : ('a -> bool) -> 'a t -> 'a t
  val flatMap : ('a -> 'b t) -> 'a t -> 'b t
  val app : ('a -> unit) -> 'a t -> unit
end =
struct
  (* A stream hands each of its elements to a consumer. *)
  type 'a t = ('a -> unit) -> unit

  fun range (low, high) consume =
    if low > high then () else (consume low; range (low + 1, high) consume)

  fun map f stream consume = stream (consume o f)
  fun filter wanted stream consume = stream (fn x => if wanted x then consume x else ())
  fun flatMap f stream consume = stream (fn x => f x consume)
  fun app consume stream = stream consume
end

(* The right triangles with whole sides and this perimeter. *)
fun triangles perimeter =
  Stream.range (1, perimeter div 3)
  |> Stream.flatMap (fn a =>
       Stream.range (a, (perimeter - a) div 2) |> Stream.map (fn b => (a, b, perimeter - a - b)))
  |> Stream.filter (fn (a, b, c) => a * a + b * b = c * c)

fun show (a, b, c) = String.concatWith " " (map Int.toString [a, b, c]) ^ "\n"

val () = triangles 120 |> Stream.app (print o show)
