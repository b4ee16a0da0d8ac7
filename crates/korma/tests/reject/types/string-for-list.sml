val backwards = rev "hello"
