(* Every way of holding a value survives collections.
   env: KORMA_GC_STRESS=0 *)

(* Values go through an array, so that the optimizer cannot see them. *)
fun stored values =
  let val array = Array.fromList values
  in List.tabulate (Array.length array, fn i => Array.sub (array, i)) end
fun line show values = print (String.concatWith " " (map show (stored values)) ^ "\n")
val int = Int.toString
fun text n = "<" ^ int n ^ ">"

datatype colour = Red | Green | Blue
fun colour Red = "red" | colour Green = "green" | colour Blue = "blue"

(* Tags in the low bits: no fields, packed fields, a bare address, and boxed fields. *)
datatype narrow =
    None
  | Packed of char * colour * bool
  | Word of Word32.word
  | Text of string
  | Cell of int ref
  | Mixed of char * real * string * Word8.word * narrow
fun narrow None = "none"
  | narrow (Packed (c, k, b)) = str c ^ colour k ^ Bool.toString b
  | narrow (Word w) = Word32.toString w
  | narrow (Text s) = s
  | narrow (Cell r) = int (!r)
  | narrow (Mixed (c, r, s, w, n)) = str c ^ Real.toString r ^ s ^ Word8.toString w ^ narrow n
fun narrows n =
  [ None, Packed (chr (96 + n), Blue, n > 1), Word (0wx7FDFE000 + Word32.fromInt n), Text (text n)
  , Cell (ref n), Mixed (#"m", real n / 4.0, text n, Word8.fromInt (250 + n), Text (text (~n))) ]
val () = line narrow (narrows 1 @ narrows 2)

(* Tags in the high bits. The words look like addresses in the nursery. *)
datatype wide =
    A | B | C of Word32.word | D of string | E of wide * wide | F of real | G of int
  | H of wide list | I of wide ref | J of IntInf.int
fun wide A = "a" | wide B = "b" | wide (C w) = Word32.toString w | wide (D s) = s
  | wide (E (x, y)) = "(" ^ wide x ^ "," ^ wide y ^ ")" | wide (F r) = Real.toString r
  | wide (G n) = int n | wide (H l) = concat (map wide l) | wide (I r) = "!" ^ wide (!r)
  | wide (J n) = IntInf.toString n
fun wides n =
  [ A, B, C (0wx7FDFE000 + Word32.fromInt n), C (0wx7FDFE0 + Word32.fromInt n), D (text n)
  , E (G n, F (real n)), H [A, D (text n)], I (ref (D (text n))), J (IntInf.pow (~7, 30 + n))
  , J (0x3FEFF000 + Int.toLarge n) ]
val () = line wide (wides 1 @ wides 2)

(* A value that only looks young must not stop the barrier from noting the next one. *)
fun overwrite (show, decoy, make) =
  let
    val slots = Array.array (4, decoy)
    fun round n =
      if n > 40 then ()
      else
        ( Array.update (slots, n mod 4, decoy)
        ; ignore (stored [text n])
        ; Array.update (slots, n mod 4, make n)
        ; round (n + 1) )
  in round 0; line show (Array.foldr op :: [] slots) end
val () = overwrite (IntInf.toString, 0x3FEFF000, fn n => IntInf.pow (3, 2 * n))
val () = overwrite (wide, C 0wx7FDFE0, D o text)
val () = overwrite (narrow, Word 0wx7FDFE000, Text o text)

(* Flat arrays of mixed tuples, empty arrays, and arrays of nothing. *)
val rows = Array.tabulate (5, fn i => (chr (65 + i), text i, real i, [i]))
val () = Array.copy {src = Array.tabulate (2, fn i => (#"z", text (9 - i), 0.5, [])), dst = rows, di = 2}
val () =
  line (fn (c, s, r, l) => str c ^ s ^ Real.toString r ^ int (length l)) (Array.foldr op :: [] rows)
val () = line (int o Array.length) (List.tabulate (3, fn n => Array.array (n * 50000, ())))
val () = line (int o Vector.length) (List.tabulate (3, fn n => Vector.tabulate (n, text)))

(* Sharing, identity and cycles. *)
datatype ring = Ring of int * ring option ref
val last = ref NONE
val ring = foldl (fn (n, next) => Ring (n, ref (SOME next))) (Ring (0, last)) (stored [1, 2, 3])
val () = last := SOME ring
fun round (0, _) = [] | round (k, Ring (n, next)) = n :: round (k - 1, valOf (!next))
val () = line int (round (9, ring))
val units = stored (List.tabulate (2, fn _ => ref ()))
val () = line Bool.toString (map (fn r => r = hd units) (stored units))
