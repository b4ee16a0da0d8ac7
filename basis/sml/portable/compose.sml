fun (f o g) x = f (g x)
