(* The top-level types, for the signatures and functors that bind their names to something else. *)
structure Default =
struct
  type int = int
  type word = word
  type real = real
  type char = char
  type string = string
  type 'a array = 'a array
  type 'a vector = 'a vector
end
