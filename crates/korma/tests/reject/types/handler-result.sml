fun parse text = valOf (Int.fromString text) handle Option => "not a number"
