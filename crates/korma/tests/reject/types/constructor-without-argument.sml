fun isSome SOME = true
  | isSome NONE = false
