structure BinStreams = ByteIO (BinFiles)
