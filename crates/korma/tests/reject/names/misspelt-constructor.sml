fun get (Some x) = x
  | get NONE = 0
