val initial = 'a'
val name = #"abc"
