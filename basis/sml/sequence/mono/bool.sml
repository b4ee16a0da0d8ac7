local
  structure Family = EqualitySequences (type elem = bool)
in
  structure BoolVector = Family.Vector
  structure BoolArray = Family.Array
  structure BoolVectorSlice = Family.VectorSlice
  structure BoolArraySlice = Family.ArraySlice
end
