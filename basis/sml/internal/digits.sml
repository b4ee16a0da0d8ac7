(* Writing numbers of up to 64 bits. *)
structure Digits :
sig
  (* Whether a number is negative, and its magnitude. *)
  type number = bool * Primitive.word64

  val signed : Primitive.int64 -> number
  val decimal : number -> string
  val format : StringCvt.radix * number -> string
end =
struct
  local
    type magnitude = Primitive.word64

    fun digit (d : magnitude) : char = Convert.wrap (if d < 0w10 then d + 0w48 else d + 0w55)

    (* `shorten` drops the last digit. It is a function so that each base divides by a constant. *)
    fun render (base : magnitude, shorten) (negative, n : magnitude) =
      let
        fun count (n, digits) =
          if n < base then digits else count (shorten n, Unchecked.next digits)
        val length = count (n, if negative then 2 else 1)
        val chars = Unchecked.Array.allocate length
        fun write (n, i) =
          let val rest = shorten n
          in
            Unchecked.Array.update (chars, i, digit (n - rest * base));
            if rest = 0w0 then () else write (rest, Unchecked.previous i)
          end
      in
        if negative then Unchecked.Array.update (chars, 0, #"~") else ();
        write (n, Unchecked.previous length);
        Unchecked.String.freeze chars
      end

    fun binary (bits : magnitude) number =
      let
        val left = _prim "shift_left" : magnitude * magnitude -> magnitude
        val right = _prim "shift_right" : magnitude * magnitude -> magnitude
      in
        render (left (0w1, bits), fn n => right (n, bits)) number
      end
  in
    type number = bool * magnitude

    fun decimal number = render (0w10, fn n => n div 0w10) number

    fun format (radix, number) =
      case radix of
        StringCvt.BIN => binary 0w1 number
      | StringCvt.OCT => binary 0w3 number
      | StringCvt.DEC => decimal number
      | StringCvt.HEX => binary 0w4 number

    fun signed (i : Primitive.int64) : number =
      if i < 0 then (true, 0w0 - Convert.wrap i) else (false, Convert.wrap i)
  end
end
