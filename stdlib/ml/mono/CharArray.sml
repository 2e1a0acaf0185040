structure CharArray =
  ByteArrayFn (val make = _builtin "array.new_chars" 2
               val sub = Array.sub
               val moveVector = _builtin "array.move_chars" 5)
