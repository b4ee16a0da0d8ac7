fun perimeter (w, h) = 2(w + h)
