structure Bool = struct open Bool val scan = Reader.bool end
