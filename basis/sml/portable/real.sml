functor PortableReal (R : REAL) =
struct
  open R

  fun fromScanned (negative, number) =
    let
      val text =
        case number of
          Decimal.NotANumber => "nan"
        | Decimal.Infinity => "inf"
        | Decimal.Finite {reversed, exp} =>
            let
              fun write ([], written) = String.concat ("0." :: written)
                | write (digit :: digits, written) = write (digits, Int.toString digit :: written)
            in
              write (reversed, ["0E", Int.toString exp])
            end
    in
      valOf (fromString (if negative then "~" ^ text else text))
    end

  fun scan getc source = Decimal.scan fromScanned getc source

  (* A bad format raises Size before the number is given. *)
  fun fmt format = (ignore (R.fmt format posInf); fn x => R.fmt format x)
end

structure Real32 = PortableReal (Real32)
structure Real64 = PortableReal (Real64)
structure Real = PortableReal (Real)
structure LargeReal = PortableReal (LargeReal)
