structure Fn = FnFunctions
