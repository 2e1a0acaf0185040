val new = _builtin "array.new" 2
val ofList = _builtin "array.from_list" 1
val copyArray = _builtin "array.copy" 3
val copyVector = _builtin "array.copy_vector" 3

structure Modify =
  ModifyFn (val length = _builtin "array.length" 1
            val sub = _builtin "array.sub" 2
            val update = _builtin "array.update" 3)

fun fillFrom (f, xs, i, n) =
  if i < n then (Modify.update (xs, i, f i); fillFrom (f, xs, i + 1, n)) else xs

structure Array =
struct
  open Modify

  type 'a array = 'a array
  type 'a vector = 'a vector

  val maxLen = 18014398509481983

  val array = new

  (* The first element decides whether the array holds reals without boxes. *)
  fun tabulate (n, f) =
    if n <= 0 orelse n > maxLen then new (n, 0) else fillFrom (f, new (n, f 0), 1, n)

  (* Counting waits for the end of a stream. The builtin would start again after each wait. *)
  fun fromList xs = (List.length xs; ofList xs)

  val vector = _builtin "vector.from_array" 1
  fun copy {src, dst, di} = copyArray (src, dst, di)
  fun copyVec {src, dst, di} = copyVector (src, dst, di)
end
