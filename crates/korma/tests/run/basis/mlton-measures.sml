(* MLton.Profile does nothing, and MLton.sizeAll follows what is alive. *)
structure Profile : MLTON_PROFILE = MLton.Profile

fun tell facts = print (String.concatWith " " (map Bool.toString facts) ^ "\n")

val (first, second) = (Profile.Data.malloc (), Profile.Data.malloc ())
val () = tell [Profile.isOn, Profile.Data.equals (first, first), Profile.Data.equals (first, second)]
val () = tell [Profile.withData (first, fn () => 6 * 7) = 42]
val () = (Profile.Data.write (first, "mlmon.out"); Profile.Data.free first)
val () = tell [OS.FileSys.access ("mlmon.out", [])]

val count = 1000000 + length (CommandLine.arguments ())
val empty = MLton.sizeAll ()
val bytes = Word8Array.tabulate (count, Word8.fromInt)
val grown = MLton.sizeAll () - empty
val () = tell [990000 < grown, grown < 1100000, Word8Array.sub (bytes, count - 1) = 0w63]
