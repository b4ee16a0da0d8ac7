structure StringCvt =
struct
  open StringCvt

  local structure Functions = ReaderFunctions (val implode = String.implode val sub = String.sub)
  in open Functions
  end
end
