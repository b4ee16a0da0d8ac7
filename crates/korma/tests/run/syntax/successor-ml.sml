(* flags: --default-ann 'allowSuccessorML true' *)
(*) A line comment, which may hold (* and *) freely: (*
signature TREE = sig datatype t = Node of forest withtype forest = t list end

datatype shape =
  | Dot
  | Circle of int
  | Square of int

fun
  | extent Dot = 0
  | extent (Circle n | Square n) = n

val describe = fn | #[] => "none" | #[_] => "one" | _ => "many"

val width = 1_000
val height = 0b101
val box = {width, height : int}

fun show n = (print (Int.toString n); print "\n";)

do show (extent (Square 3) + (case Dot of | Dot | Circle _ => 10 | Square _ => 20))
do let val {width, height} = box in show (width * height); end
do print (describe #[1, 2] ^ " " ^ Word.toString (0wb11 + 0wxf_0) ^ "\n")
