fun describe (SOME n) = case n of 0 => "zero" | _ => "some"
  | describe NONE = "none"
