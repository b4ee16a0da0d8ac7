fun average xs =
  let val total = foldl op+ 0 xs
  in total div length xs

fun double x = 2 * x
