(* Gives the same numbers and characters as MLton does from the same seed. *)
structure MLtonRandom : MLTON_RANDOM =
struct
  val state = ref (0w13 : word)

  fun srand seed = state := seed

  (* The linear congruential generator of Numerical Recipes. *)
  fun rand () = (state := !state * 0w1664525 + 0w1013904223; !state)

  fun useed () : word option =
    let
      val cell = ref (0w0 : Primitive.word64)
      val getrandom =
        _import "getrandom" :
          Primitive.word64 ref * Primitive.word64 * Primitive.word32 -> Primitive.int64;
    in
      if getrandom (cell, 0w8, 0w0) = 8 then SOME (Convert.wrap (!cell)) else NONE
    end

  val seed = useed

  val alphabet = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

  (* Each random word yields as many characters as it has digits in base 62. *)
  val pool = ref (0w0 : word)
  val left = ref 0

  fun alphaNumChar () =
    let val bits = if !left = 0 then (left := Word.wordSize div 6; rand ()) else !pool
    in
      pool := bits div 0w62;
      left := !left - 1;
      Unchecked.String.sub (alphabet, Convert.wrap (bits mod 0w62))
    end

  fun alphaNumString n = Build.tabulateVector (n, fn _ => alphaNumChar ())
end
