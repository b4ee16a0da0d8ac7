val greeting = “hello”
