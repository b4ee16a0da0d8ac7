(* Calling the C library and the runtime, whose functions fail by returning -1 and setting errno. *)
structure System :
sig
  type int32 = Primitive.int32
  type int64 = Primitive.int64
  type address = Primitive.word64

  (* The value of a constant of the C library, which the runtime must list. *)
  val constant : string -> int32

  val length : string -> int64
  (* Ends `text` as C expects. A null character within it would cut it short, and is refused. *)
  val cString : string -> string
  (* Copies a string that C has ended with a null character. *)
  val stringAt : address -> string

  datatype syserror = Errno of int32
  exception SysErr of string * syserror option

  val errorMsg : syserror -> string
  val errorName : syserror -> string
  val syserror : string -> syserror option
  val errno : unit -> int32
  val error : int32 -> exn
  (* Raises the error that errno holds. *)
  val fail : unit -> 'a

  (* These three raise SysErr for -1, and call again whatever a signal interrupted. *)
  val call : (unit -> int32) -> int32
  val call64 : (unit -> int64) -> int64
  val run : (unit -> int32) -> unit
end =
struct
  type int32 = Primitive.int32
  type int64 = Primitive.int64
  type address = Primitive.word64

  datatype syserror = Errno of int32
  exception SysErr of string * syserror option

  val length = _prim "length" : string -> int64

  val stringAt = _import "korma_string_at" allocates : address -> string;

  fun errorMsg (Errno code) = stringAt ((_import "strerror" : int32 -> address;) code)
  fun errorName (Errno code) = (_import "korma_error_name" allocates : int32 -> string;) code

  fun syserror name =
    case (_import "korma_error_named" pure : string -> int32;) name of
      0 => NONE
    | code => SOME (Errno code)

  val errno = _import "korma_errno" : unit -> int32;
  fun error code = SysErr (errorMsg (Errno code), SOME (Errno code))
  fun fail () = raise error (errno ())

  val constant = _import "korma_constant" pure : string -> int32;

  fun retrying failed attempt =
    let val result = attempt ()
    in
      if not (failed result) then result
      else if errno () = constant "EINTR" then retrying failed attempt
      else fail ()
    end

  fun call attempt = retrying (fn result : int32 => result = ~1) attempt
  fun call64 attempt = retrying (fn result : int64 => result = ~1) attempt
  fun run attempt = ignore (call attempt)

  fun cString text =
    let val terminated = text ^ "\000"
    in
      if (_import "strlen" : string -> int64;) terminated = length text then terminated
      else raise error (constant "EINVAL")
    end
end
