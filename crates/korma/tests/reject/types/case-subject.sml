fun name (n : int) =
  case n of
    "1" => "one"
  | "2" => "two"
  | _ => "many"
