structure WideChar = PortableChar (WideChar)
structure WideString = PortableString (structure C = WideChar structure S = WideString)
structure WideSubstring = PortableSubstring (structure S = WideString structure Sub = WideSubstring)
