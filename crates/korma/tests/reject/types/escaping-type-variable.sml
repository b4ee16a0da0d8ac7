fun outer x = let fun inner (y : 'a) = [x, y] in inner end
