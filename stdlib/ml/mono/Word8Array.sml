structure Word8Array =
  ByteArrayFn (val make = _builtin "array.new_bytes" 2
               fun sub (xs, i) : Word8.word = Array.sub (xs, i)
               val moveVector = _builtin "array.move_bytes" 5)
