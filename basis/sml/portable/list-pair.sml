structure ListPair =
struct
  open ListPair

  local structure Functions = ListPairFunctions (exception UnequalLengths = UnequalLengths)
  in open Functions
  end
end
