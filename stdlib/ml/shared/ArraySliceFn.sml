(* `vector` makes a vector of a slice, and `moveVector` copies a slice of a vector. *)

functor ArraySliceFn (structure Array : ARRAY val vector moveVector) =
struct
  local
    structure Slice = SliceFn (Array)

    fun update ((xs, start, n), i, x) =
      if i < 0 orelse i >= n then raise Subscript else Array.update (xs, start + i, x)

    structure Modify = ModifyFn (open Slice val update = update)

    val move = _builtin "array.move" 5
  in
    open Slice Modify

    val vector = vector
    fun copy {src = (xs, start, n), dst, di} = move (xs, start, n, dst, di)
    fun copyVec {src = (xs, start, n), dst, di} = moveVector (xs, start, n, dst, di)
  end
end
