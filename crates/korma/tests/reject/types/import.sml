(* flags: --default-ann 'allowFFI true' *)
val sum = _import "sum" : int list -> int;
val name = _import "name" : unit -> string;
val errno = _import "errno" : int;
