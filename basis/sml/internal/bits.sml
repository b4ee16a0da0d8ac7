(* Rearranging the bits of a word. *)
functor Bits (Word : WORD) =
struct
  type t = Word.word

  fun size () : word = Convert.wrap Word.wordSize

  fun rol (w, n) = Word.orb (Word.<< (w, n mod size ()), Word.>> (w, (size () - n) mod size ()))
  fun ror (w, n) = rol (w, size () - n)

  (* Reverses the bytes of 64 bits in three exchanges, and keeps those that the word had. *)
  fun bswap w =
    let
      fun exchange (mask, n) w =
        Word64.orb (Word64.<< (Word64.andb (w, mask), n), Word64.andb (Word64.>> (w, n), mask))
      val pairs = exchange (0wx00FF00FF00FF00FF, 0w8) (Word.toLarge w)
      val halves = exchange (0wx0000FFFF0000FFFF, 0w16) pairs
    in
      Word.fromLarge (Word64.>> (exchange (0wxFFFFFFFF, 0w32) halves, 0w64 - size ()))
    end
end
