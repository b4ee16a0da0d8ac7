(* Copying the strings that C hands over. *)
structure CStrings :
sig
  (* The addresses in an array that ends with a null pointer. *)
  val pointers : System.address -> System.address list
  (* The strings at those addresses. *)
  val fromVector : System.address -> string list
  (* NONE for the null pointer. *)
  val optional : System.address -> string option
end =
struct
  local
    open System
  in
    val pointerAt = _prim "load" : address * int64 -> address

    fun pointers array =
      case pointerAt (array, 0) of
        0w0 => []
      | first => first :: pointers (array + 0w8)

    fun fromVector array =
      let
        fun copy [] = []
          | copy (first :: others) = stringAt first :: copy others
      in
        copy (pointers array)
      end

    fun optional 0w0 = NONE
      | optional address = SOME (stringAt address)
  end
end
