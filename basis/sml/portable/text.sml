structure Char = PortableChar (Char)
structure String = PortableString (structure C = Char structure S = String)
structure Substring = PortableSubstring (structure S = String structure Sub = Substring)
