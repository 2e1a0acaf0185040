structure CharVector =
  VectorFn (val length = size
            val sub = _builtin "string.sub" 2
            fun blank n = (_builtin "array.new_chars" 2) (n, #"\000")
            val fromArray = _builtin "string.from_array" 1
            val concat = concat)
