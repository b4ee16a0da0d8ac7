fun isComma (c : char) = c = ","
