structure Option = struct open Option OptionFunctions end
