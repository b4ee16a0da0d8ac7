(* The higher-order functions of strings and substrings. *)
functor TextFunctions
  (type text
   type char
   type string
   val size : text -> int
   (* These four need not check their results. *)
   val sub : text * int -> char
   val between : text * int * int -> text
   val next : int -> int
   val previous : int -> int
   val concat : string list -> string) =
struct
  local
    (* The first index from `start` whose character `holds` rejects, or else the size. *)
    fun skip holds (text, start) =
      let
        val n = size text
        fun loop i = if i < n andalso holds (sub (text, i)) then loop (next i) else i
      in
        loop start
      end

    fun split keepEmpty isDelimiter text =
      let
        val n = size text
        fun loop start =
          if start > n then []
          else
            let val stop = skip (fn c => not (isDelimiter c)) (text, start)
            in
              if stop > start orelse keepEmpty then between (text, start, stop) :: loop (next stop)
              else loop (next stop)
            end
      in
        loop 0
      end

    fun cut (text, i) = (between (text, 0, i), between (text, i, size text))
  in
    fun tokens isDelimiter text = split false isDelimiter text
    fun fields isDelimiter text = split true isDelimiter text

    fun translate f text =
      let
        val n = size text
        fun loop i = if i < n then f (sub (text, i)) :: loop (next i) else []
      in
        concat (loop 0)
      end

    fun splitl holds text = cut (text, skip holds (text, 0))

    fun splitr holds text =
      let fun loop i = if i > 0 andalso holds (sub (text, previous i)) then loop (previous i) else i
      in cut (text, loop (size text))
      end

    fun takel holds text = #1 (splitl holds text)
    fun dropl holds text = #2 (splitl holds text)
    fun taker holds text = #2 (splitr holds text)
    fun dropr holds text = #1 (splitr holds text)
  end
end
