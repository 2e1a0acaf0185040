(* An array of reals has no boxes until something else is stored in it, which no program can tell. *)
fun for (i, n, f) = if i < n then (f i; for (i + 1, n, f)) else ()
fun add (xs, i, x) = Array.update (xs, i, Array.sub (xs, i) + x)
val reals = Array.tabulate (4, real)
val () = for (0, 3000, fn i => add (reals, i mod 4, 0.5))
val () = show reals

(* The same code then meets integers, and then both. *)
val ints = Array.array (4, 0)
val () = for (0, 3000, fn i => add (ints, i mod 4, 1))
val () = for (0, 3000, fn i => (add (ints, i mod 4, 1); add (reals, i mod 4, 1.0)))
val () = show (ints, reals)

(* It changes in a call, between two accesses of a native loop. *)
fun spoil (xs, i) = if i = 2500 then Array.update (xs, 0, "text") else ()
fun sum (xs, i, total) =
  if i = 3000 then total
  else let val x = Array.sub (xs, 1) in spoil (xs, i); Array.update (xs, 1, x + 1.0); sum (xs, i + 1, total + Array.sub (xs, 2)) end
val changing = Array.fromList [1.0, 2.0, 3.0]
val () = show (sum (changing, 0, 0.0), changing, Array.length changing)

(* A large one is old by then, and its new boxes are young. *)
val large = Array.tabulate (20000, real)
val () = Array.update (large, 7, [7])
val () = for (0, 2000, fn i => ignore (List.tabulate (50, real)))
val () = show (Array.sub (large, 7), Array.sub (large, 19999))

val (a, b) = (Array.array (2, 1.0), Array.array (2, 1.0))
val () = show (a = a, a = b, Array.vector a = Array.vector b)
val mixed = Array.fromList [1, 2.5, 3]
val () = (Array.copy {src = a, dst = mixed, di = 1}; Array.copy {src = a, dst = a, di = 0}; show mixed)
val () = (Array.copyVec {src = vector [4.0], dst = a, di = 1}; Array.copyVec {src = vector [5], dst = b, di = 0}; show (a, b))
val () = show (Array.update (a, 2, 0.0) handle Subscript => print "Subscript\n")
val () = show (Array.tabulate (~1, fn _ => raise Div) handle Size => Array.tabulate (0, fn _ => raise Div))
val () = print (Pickle.pack [a] handle Pickle.Pickle why => why ^ "\n")

(* A variable may be stored, and bound later. *)
val later = lvar ()
val () = (Array.update (a, 0, later); unify (later, 9.0); show a)

(* A guard may read an outer one, and not write it; its own is its own. *)
fun attempt xs = cond (fn r => unify (r, (add (xs, 0, 1.0); "written") handle _ => Real.toString (Array.sub (xs, 0))), fn r => r, fn () => "failed")
val () = show (attempt reals, cond (fn r => unify (r, let val own = Array.array (1, 0.5) in add (own, 0, 1.0); Array.sub (own, 0) end), fn r => r, fn () => 0.0))
