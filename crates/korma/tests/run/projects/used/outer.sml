infix +++
fun a +++ b = a ^ " " ^ b;
val () = use "inner.sml";
