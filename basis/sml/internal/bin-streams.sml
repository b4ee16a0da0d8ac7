(* BinIO, with what Unix and MLton.BinIO need. *)
structure BinStreams = ByteIO (BinFiles)
