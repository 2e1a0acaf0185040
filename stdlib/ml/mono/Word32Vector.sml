structure Word32Vector =
  VectorFn (open Vector
            fun sub (xs, i) : Word32.word = Vector.sub (xs, i)
            fun blank n = Array.array (n, 0)
            val fromArray = Array.vector)
