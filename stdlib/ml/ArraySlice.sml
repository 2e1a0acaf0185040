structure ArraySlice =
  ArraySliceFn (structure Array = Array
                fun vector (xs, start, n) = Vector.tabulate (n, fn i => Array.sub (xs, start + i))
                val moveVector = _builtin "array.move_vector" 5)
