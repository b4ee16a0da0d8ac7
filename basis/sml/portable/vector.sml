structure Vector =
struct
  open Vector

  fun tabulate (n, f) = fromList (PortableTabulation.elements (n, maxLen, f))

  local
    structure S = PortableIndexed (type 'a sequence = 'a vector type 'a element = 'a open Vector)
    structure Functions =
      VectorFunctions (structure S = S type 'a vector = 'a vector val tabulate = tabulate)
  in
    open Functions
  end
end

structure VectorSlice =
struct
  open VectorSlice

  local
    structure S =
      PortableIndexed (type 'a sequence = 'a slice type 'a element = 'a open VectorSlice)
    structure Functions = VectorFunctions (structure S = S open Vector)
  in
    open Functions
  end
end
