(* A vector of bytes is a string. *)

structure Word8Vector =
  VectorFn (val length = size
            fun sub (bytes, i) = Byte.charToByte (String.sub (bytes, i))
            fun blank n = (_builtin "array.new_bytes" 2) (n, 0w0)
            val fromArray = _builtin "string.from_array" 1
            val concat = concat)
