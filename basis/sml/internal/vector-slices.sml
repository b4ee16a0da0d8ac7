(* VectorSlice, with its representation in view. *)
structure VectorSlices =
struct
  structure Common = Slices (type 'a sequence = 'a vector open Unchecked.Vector)
  open Common

  fun vector part = Build.extract (base part)
  fun concat parts = Build.join base (Build.empty ()) parts

  structure Functions =
    VectorFunctions
      (structure S = Indexed
       type 'a vector = 'a vector
       val tabulate = Build.tabulateVector)
  open Functions
end
