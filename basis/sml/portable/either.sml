structure Either =
struct
  open Either

  local structure Functions = EitherFunctions (Either) in open Functions end
end
