fun firstOf options =
  case options of
    first :: _ =>
      case first of
        SOME x => x
      | NONE => 0
  | [] => ~1
