(* A speculation deep down costs each space above it a constant.
   stress: no *)

val outer = lvar ()
fun nest 0 = (unify (outer, 1); 0)
  | nest n = cond (fn depth => unify (depth, 1 + nest (n - 1)), fn depth => depth, fn () => ~1)
val () = cond (fn _ => unify (1, 2), fn _ => (), fn () => ())
val depth = thread nest 200000
val () = (delay 300; unify (outer, 1); wait depth; show depth)
