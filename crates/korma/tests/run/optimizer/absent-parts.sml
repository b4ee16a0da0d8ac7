(* A flattened sum passes undefined values for the parts of its other constructors. Those parts
   must not be taken apart when they are flattened in turn. *)
datatype kind = Fix of shape | Clos of kind * int
and shape = Type | Pi of int * kind

fun project (Fix shape) = shape
  | project (Clos (Clos (kind, m), n)) = project (Clos (kind, m + n))
  | project (Clos (Fix Type, _)) = Type
  | project (Clos (Fix (Pi (m, kind)), n)) = Pi (m + n, Clos (kind, n + 1))

fun expand (depth, kind) =
  case project kind of
    Type => Fix Type
  | Pi (n, rest) => (print (Int.toString n ^ " "); Fix (Pi (n + depth, expand (depth + 1, rest))))

fun build 0 = Fix Type
  | build n = if n mod 3 = 0 then Clos (build (n - 1), n) else Fix (Pi (n, build (n - 1)))

val kinds = ref (List.tabulate (6, build))
val () = kinds := map (fn kind => expand (0, Fix (Pi (1, Fix (Pi (2, kind)))))) (!kinds)
val () = kinds := map (fn kind => expand (0, Clos (kind, 2))) (!kinds)
val () = print "\n"
