(* Arrays with a byte for each element, whose vectors are strings. `moveVector` copies a part of one
   of those. *)

functor ByteArrayFn (val make sub moveVector) =
struct
  local
    structure Modify = ModifyFn (val length = Array.length val sub = sub val update = Array.update)

    fun fillFrom (f, xs, i, n) =
      if i < n then (Array.update (xs, i, f i); fillFrom (f, xs, i + 1, n)) else xs

    fun fillWith (x :: rest, xs, i) = (Array.update (xs, i, x); fillWith (rest, xs, i + 1))
      | fillWith ([], xs, _) = xs
  in
    open Array Modify

    val array = make

    fun tabulate (n, f) =
      if n <= 0 orelse n > maxLen then make (n, 0) else fillFrom (f, make (n, f 0), 1, n)

    fun fromList items =
      case List.length items of
          0 => make (0, 0)
        | n => fillWith (tl items, make (n, hd items), 1)

    val vector = _builtin "string.from_array" 1
    fun copyVec {src, dst, di} = moveVector (src, 0, size src, dst, di)
  end
end
