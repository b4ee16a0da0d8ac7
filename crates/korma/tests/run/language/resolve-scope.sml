(* A use outside the structure may decide an overloaded operator and a flexible record.
   flags: --default-ann 'resolveScope program' *)
structure Plane =
struct
  fun double x = x + x
  fun across point = #x point
end;

val () = print (Real.toString (Plane.double (Plane.across {x = 1.25, y = 0.0})) ^ "\n")
