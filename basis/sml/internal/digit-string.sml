(* Writes each digit as the character 0 plus its value. *)
structure DigitString :
sig
  val make : int list -> string
end =
struct
  fun make digits : string =
    let
      fun chars [] = []
        | chars (digit :: digits) = Convert.wrap (digit + ord #"0") :: chars digits
    in
      Build.vectorOfList (chars digits)
    end
end
