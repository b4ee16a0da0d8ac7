val person = {name = "Ada", age = 36}
val who = #nmae person
