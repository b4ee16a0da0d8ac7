structure TextStreams = ByteIO (TextFiles)
