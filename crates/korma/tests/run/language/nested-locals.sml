(* What a `local` hides comes back, however the parts nest and whichever is larger. *)
val (a, b) = ("a", "b")
local
  val a = "hidden a"
  local val b = "hidden b" val a = b in val c = a val d = b val b = "inner b" end
in
  local val a = "x" in val e = a val f = b val g = c end
  val h = a
  val (i, j, k, l, m) = (d, d, d, d, d)
end
val n = let local val a = "y" in val b = a val c = a end in a ^ b ^ c end
val () = print (String.concatWith ", " [a, b, e, f, g, h, m, n] ^ "\n")
