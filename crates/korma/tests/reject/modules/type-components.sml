structure Shapes : sig
  type 'a box
  type size = int
  eqtype length
  datatype shape = Circle | Square | Triangle
  datatype unit' = Metre of int
end = struct
  type box = int list
  type size = real
  type length = real
  datatype shape = Circle | Square
  datatype unit' = Metre of real
end
