structure Word8ArraySlice =
  ArraySliceFn (structure Array = Word8Array
                val vector = _builtin "string.from_slice" 3
                val moveVector = _builtin "array.move_bytes" 5)
