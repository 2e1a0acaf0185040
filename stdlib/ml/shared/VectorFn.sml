(* Vectors that `fromArray` makes, from an array of some length that `blank` makes. *)

functor VectorFn (val length sub blank fromArray concat) =
struct
  local
    structure Traversal = TraversalFn (val length = length val sub = sub)

    fun fillFrom (f, ys, i, n) =
      if i < n then (Array.update (ys, i, f i); fillFrom (f, ys, i + 1, n)) else ys

    fun mapFrom (f, xs, ys, i, n) =
      if i < n then (Array.update (ys, i, f (sub (xs, i))); mapFrom (f, xs, ys, i + 1, n)) else ys
  in
    open Traversal

    val maxLen = Array.maxLen

    val concat = concat
    fun fromList xs = fromArray (Array.fromList xs)
    fun tabulate (n, f) = fromArray (fillFrom (f, blank n, 0, n))

    fun mapi f xs = tabulate (length xs, fn i => f (i, sub (xs, i)))
    fun map f xs = fromArray (mapFrom (f, xs, blank (length xs), 0, length xs))
    fun update (xs, at, new) = (sub (xs, at); mapi (fn (i, x) => if i = at then new else x) xs)
  end
end
