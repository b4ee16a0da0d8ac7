print (greeting +++ "from inside\n");
