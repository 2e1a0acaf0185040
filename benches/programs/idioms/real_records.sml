(* Particles bounce in a box. Their reals live in tuples and records, which calls return. *)

type pair = real * real
type particle = {at : pair, speed : pair, mass : real}

fun plus ((a, b) : pair, (c, d) : pair) = (a + c, b + d)
fun scale (k, (a, b) : pair) = (k * a, k * b)

fun bounce ((x, v) : pair) =
  if x < 0.0 then (~x, ~v) else if x > 8.0 then (16.0 - x, ~v) else (x, v)

fun advance ({at, speed, mass} : particle) =
  let val (u, v) = plus (speed, scale (1.0 / mass, (0.0, ~0.001)))
      val (x, y) = plus (at, scale (0.125, (u, v)))
      val (x, u) = bounce (x, u)
      val (y, v) = bounce (y, v)
  in {at = (x, y), speed = (u, v), mass = mass} end

fun main () =
  let fun particle i = {at = (real i / 16.0, 4.0), speed = (0.5, real i / 64.0), mass = real (i + 1)}
      fun repeat (0, all) = all
        | repeat (n, all) = repeat (n - 1, map advance all)
      val final = repeat (40000, List.tabulate (100, particle))
      val total = foldl (fn ({at = (x, y), ...}, sum) => sum + x + y) 0.0 final
  in print (Int.toString (floor total) ^ "\n") end

val () = main ()
