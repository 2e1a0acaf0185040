(* Recursions half a million calls deep, which do their work on the way back. *)

fun countdown 0 = []
  | countdown n = n mod 101 :: countdown (n - 1)

fun horner (_, []) = 0
  | horner (x, c :: cs) = (c + x * horner (x, cs)) mod 10007

fun main () =
  let val coefficients = countdown 500000
      fun repeat (0, x) = x
        | repeat (n, x) = repeat (n - 1, horner (x + n, coefficients))
  in print (Int.toString (repeat (30, 2)) ^ "\n") end

val () = main ()
