structure CharArraySlice =
  ArraySliceFn (structure Array = CharArray
                val vector = _builtin "string.from_slice" 3
                val moveVector = _builtin "array.move_chars" 5)
