(* Calls that become hot only after their caller has been compiled: the code is left in the middle
   of a loop, with a tuple and a real that have no block, and made again. *)

fun mix (a, b) = if a > b then (a - b, b + 1) else if a = b then (a + 7, b) else (b - a, a * 2 + 1)

fun run (late, rounds, scale) =
  let
    fun loop (i, sum, real) =
      if i = rounds then (sum, real)
      else if not late then loop (i + 1, sum + 1, real + 0.5)
      else
        let
          val pair = (i mod 7, i mod 5)
          val half = real + 0.5
          val (x, y) = mix (i mod 11, 4)
        in
          loop (i + 1, sum + #1 pair * x + #2 pair * scale y, half)
        end
  in
    loop (0, 0, 0.0)
  end

val () = show (run (false, 5000, fn y => y))
val () = show (run (true, 30000, fn y => 3 * y))
