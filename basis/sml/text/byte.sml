signature BYTE =
sig
  val byteToChar : Primitive.word8 -> char
  val charToByte : char -> Primitive.word8
  val bytesToString : Word8Vector.vector -> string
  val stringToBytes : string -> Word8Vector.vector
  val unpackStringVec : Word8VectorSlice.slice -> string
  val unpackString : Word8ArraySlice.slice -> string
  val packString : Word8Array.array * int * Substring.substring -> unit
end

structure Byte : BYTE =
struct
  val byteToChar = _prim "convert" : Primitive.word8 -> char
  val charToByte = _prim "convert" : char -> Primitive.word8
  val bytesToString = _prim "reinterpret" : Word8Vector.vector -> string
  val stringToBytes = _prim "reinterpret" : string -> Word8Vector.vector

  fun unpackStringVec bytes = bytesToString (Word8VectorSlice.vector bytes)
  fun unpackString bytes = bytesToString (Word8ArraySlice.vector bytes)

  fun packString (target, at, text) =
    let
      val (whole, start, count) = Substring.base text
      val bytes = Word8VectorSlice.slice (stringToBytes whole, start, SOME count)
    in
      Word8ArraySlice.copyVec {src = bytes, dst = target, di = at}
    end
end
