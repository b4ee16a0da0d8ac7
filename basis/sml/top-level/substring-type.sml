type substring = Substring.substring
