val substring = String.substring
