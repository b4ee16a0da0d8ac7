structure General =
struct
  open General

  fun (f o g) x = f (g x)
end
