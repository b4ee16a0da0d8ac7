fun sum (xs : list) = foldl op+ 0 xs
