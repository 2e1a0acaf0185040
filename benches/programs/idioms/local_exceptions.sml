(* Exceptions that are declared inside a function, to leave a fold and a walk over a tree early. *)

datatype tree = Leaf | Node of tree * int * tree

fun range (low, high) =
  if low > high then Leaf
  else let val middle = (low + high) div 2
       in Node (range (low, middle - 1), middle, range (middle + 1, high)) end

fun firstAbove (limit, tree) =
  let exception Found of int
      fun walk Leaf = ()
        | walk (Node (l, x, r)) = (walk l; if x > limit then raise Found x else walk r)
  in (walk tree; 0) handle Found x => x end

fun product factors =
  let exception Zero
  in foldl (fn (0, _) => raise Zero | (x, p) => x * p) 1 factors handle Zero => 0 end

fun main () =
  let val tree = range (1, 7)
      fun repeat (0, sum) = sum
        | repeat (n, sum) =
            repeat (n - 1, (sum + product [3, firstAbove (n mod 9, tree), n mod 4]) mod 1000003)
  in print (Int.toString (repeat (5000000, 0)) ^ "\n") end

val () = main ()
