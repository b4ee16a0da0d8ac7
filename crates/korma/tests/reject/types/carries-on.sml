val width = "wide" * 2
val area = width * 3
val label = width ^ "cm"
val height : int = true
