val bytes : Int32Array.array = Word8Vector.fromList []
val text : Substring.substring = RealArray.array (1, 0.0)
