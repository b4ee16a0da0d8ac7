structure Option =
struct
  open Option

  fun isNone option = not (isSome option)

  fun fold f initial (SOME x) = f (x, initial)
    | fold _ initial NONE = initial
end
