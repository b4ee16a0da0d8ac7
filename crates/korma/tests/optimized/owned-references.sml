(* References that only their record uses take no objects of their own. *)
val n = 1000 + length (CommandLine.arguments ())

fun measure (name, make, use) =
  let
    val objects = Array.array (n, make 0)
    val start = MLton.GC.Statistics.bytesAllocated ()
    val () = Array.modifyi (fn (i, _) => make i) objects
    val bytes = (MLton.GC.Statistics.bytesAllocated () - start) div IntInf.fromInt n
    val result = Array.foldli (fn (i, x, sum) => sum + use (x, Array.sub (objects, i div 2))) 0 objects
  in
    print (name ^ ": " ^ IntInf.toString bytes ^ " bytes, " ^ Int.toString result ^ "\n")
  end

datatype set = Set of {id : int, size : int ref, parent : set option ref}
fun root (s as Set {parent, ...}) =
  case !parent of NONE => s | SOME p => let val r = root p in parent := SOME r; r end
fun join (x, y) =
  case (root x, root y) of (Set a, y as Set b) =>
    ( if #size a = #size b then () else (#parent a := SOME y; #size b := !(#size a) + !(#size b))
    ; #id b + !(#size b) )
val () = measure ("sets", fn i => Set {id = i, size = ref 1, parent = ref NONE}, join)

datatype shape = Dot | Moving of int * (real * real) ref
fun push (Moving (k, place), Moving (_, ref (x, y))) = (place := (y + real k, x); floor (x + y))
  | push _ = 0
val () = measure ("pairs", fn i => if i < 0 then Dot else Moving (i, ref (1.0, real i)), push)

(* The one that the top level makes is no different. *)
datatype ring = Ring of {visits : int ref, next : ring option ref}
fun ring i = Ring {visits = ref i, next = ref NONE}
val sentinel = Ring {visits = ref 0, next = ref NONE}
fun link (Ring a, other) =
  case getOpt (!(#next a), if !(#visits a) mod 2 = 0 then sentinel else other) of Ring b =>
    (#next a := SOME other; #visits b := !(#visits b) + 1; !(#visits b))
val () = measure ("rings", ring, link)
