(* Places eight queens so that none attacks another, by backtracking with continuations. *)

val width = 8

(* `placed` holds the column of each queen so far, the nearest row first. *)
fun isSafe placed column =
  let
    fun clear (_, []) = true
      | clear (distance, other :: rest) =
          other <> column andalso abs (other - column) <> distance
          andalso clear (distance + 1, rest)
  in
    clear (1, placed)
  end

(* `succeed` gets each solution, with a way to ask for the next. *)
fun solve placed succeed fail =
  let
    fun try column =
      if column = width then fail ()
      else if isSafe placed column then
        solve (column :: placed) succeed (fn () => try (column + 1))
      else try (column + 1)
  in
    if length placed = width then succeed placed fail else try 0
  end

fun draw queen =
  String.concatWith " " (List.tabulate (width, fn c => if c = queen then "Q" else ".")) ^ "\n"

val first = solve [] (fn board => fn _ => board) (fn () => [])
val count = solve [] (fn _ => fn next => 1 + next ()) (fn () => 0)

val () = app (print o draw) first
val () = print (Int.toString count ^ " solutions\n")
