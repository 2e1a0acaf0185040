(* Integers round 2^64 and 2^127, where arithmetic and order change their method. *)
fun power n = IntInf.pow (2, n)
val sizes : IntInf.int list = [1, 3, power 62, power 64 - 1, power 64, power 126, power 127 - 1, power 127, power 128]
val edges = 0 :: sizes @ map ~ sizes
fun mix (n, hash) = (hash * 31 + n) mod 1000000000000000003
fun order (a : IntInf.int, b) = if a < b then 1 else if a > b then 2 else 3
fun each f = foldl (fn (a, hash) => foldl (fn (b, hash) => mix (f (a, b) handle Div => 7, hash)) hash edges) 0 edges
val () = app (fn f => print (IntInf.toString (each f) ^ "\n"))
  [op +, op -, op *, op div, op mod, IntInf.quot, IntInf.rem, order]
val () = print (Bool.toString (power 64 - power 63 - power 63 = 0) ^ "\n")
