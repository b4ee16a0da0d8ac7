structure Array =
struct
  open Array

  fun tabulate (n, f) = fromList (PortableTabulation.elements (n, maxLen, f))

  local
    structure S = PortableIndexed (type 'a sequence = 'a array type 'a element = 'a open Array)
    structure Functions = ArrayFunctions (structure S = S val update = update)
  in
    open Functions
  end
end

structure ArraySlice =
struct
  open ArraySlice

  local
    structure S = PortableIndexed (type 'a sequence = 'a slice type 'a element = 'a open ArraySlice)
    structure Functions = ArrayFunctions (structure S = S val update = update)
  in
    open Functions
  end
end
