fun prepend x = x :: x
