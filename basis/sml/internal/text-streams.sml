(* The streams of TextIO, with what Unix and MLton.TextIO need. *)
structure TextStreams = ByteIO (TextFiles)
