val person = {name = "Ada", age = 36}
val {name} = person
