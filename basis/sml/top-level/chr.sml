val chr = Char.chr
