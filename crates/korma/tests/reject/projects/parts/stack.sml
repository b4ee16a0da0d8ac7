structure Stack = struct fun top (x :: _) = x end
