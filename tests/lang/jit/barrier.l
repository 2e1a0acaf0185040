(* Young values that only old cells, arrays, variables and holes point to survive collections. *)

val size = 40
val cells = Vector.tabulate (size, fn _ => ref [])
val array = Array.array (size, 0.0)
val variables = Vector.tabulate (size * 5, fn _ => lvar ())

fun upTo (i, n) = if i > n then [] else [i] :: upTo (i + 1, n)

fun step i =
  let
    val cell = Vector.sub (cells, i mod size)
    val own = ref []
  in
    cell := i :: !cell;
    Array.update (array, i mod size, Array.sub (array, i mod size) + real i);
    ignore (Array.array (4000, 0));
    own := upTo (i, i + 2);
    unify (Vector.sub (variables, i), own)
  end

fun steps i = if i = size * 5 then () else (step i; steps (i + 1))
val () = steps 0

val sum = foldl op + 0
val () = show (Vector.foldl (fn (cell, total) => total + sum (!cell)) 0 cells)
val () = show (Array.foldl op + 0.0 array)
val () = show (Vector.foldl (fn (own, total) => total + sum (List.concat (!own))) 0 variables)
val () = show (sum (List.concat (upTo (1, 2000))))

(* A copy into an old array moves a block, unless the block has young values. *)
val (from, into) = (Array.array (2000, []), Array.array (2000, []))
fun refresh 0 = ()
  | refresh n =
      (Array.update (from, n mod 7, if n mod 3 = 0 then [] else [n]);
       ArraySlice.copy {src = ArraySlice.slice (from, n mod 7, SOME 2), dst = into, di = 2 * n};
       Array.update (from, n mod 7, []);
       ignore (List.tabulate (300, SOME));
       refresh (n - 1))
val () = (refresh 900; show (Array.foldl (fn (xs, sum) => foldl op+ sum xs) 0 into))
