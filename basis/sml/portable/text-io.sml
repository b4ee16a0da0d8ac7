structure TextIO =
struct
  open TextIO

  fun scanStream scan stream =
    case scan (fn source => StreamIO.input1 source) (getInstream stream) of
      SOME (value, rest) => (setInstream (stream, rest); SOME value)
    | NONE => NONE
end
