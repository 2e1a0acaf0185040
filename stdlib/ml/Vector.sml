val ofList = _builtin "vector.from_list" 1
val join = _builtin "vector.concat" 1
val length = _builtin "vector.length" 1

(* Here and in `fromList`, the first step waits for the end of a stream. A builtin would start again
   after each wait. *)
fun concat vectors = (List.app length vectors; join vectors)

structure Common =
  VectorFn (val length = length
            val sub = _builtin "vector.sub" 2
            fun blank n = Array.array (n, 0)
            val fromArray = _builtin "vector.from_array" 1
            val concat = concat)

structure Vector =
struct
  open Common

  type 'a vector = 'a vector

  fun fromList xs = (List.length xs; ofList xs)
  val update = _builtin "vector.update" 3
end
