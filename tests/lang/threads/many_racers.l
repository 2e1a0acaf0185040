(* A long list of waiters is pruned several times, and no thread that waits in it is lost.
   stress: no *)

val (first, second) = (lvar (), lvar ())

fun racer i = thread (waitOr (first, lvar ()); second + i)
fun waiter i = thread (second + i)
fun start (n, each) = List.tabulate (n, fn i => each i before yield ())

val racers = start (10000, racer)
val early = start (10000, waiter)
val () = unify (first, 1)
val late = start (30000, waiter)
val () = unify (second, 2)
val () = show (map (foldl op+ 0) [racers, early, late])
