(* A machine looks its operations up in a table, so one site passes a triple to several callees. *)

val operations : (int * int * int -> int) array =
  Array.fromList
    [fn (a, b, c) => a + b + c,
     fn (a, b, c) => if a < b then c else b,
     fn (a, _, c) => a * 3 + c,
     fn all => #2 all + 7,
     fn (a, b, _) => abs (a - b)]

fun execute ([], a, b) = (a, b)
  | execute ((code, operand) :: rest, a, b) =
      execute (rest, b, Array.sub (operations, code) (a, b, operand) mod 4096)

fun main () =
  let val program = List.tabulate (60, fn i => (i * i div 3 mod 5, i))
      fun repeat (0, (a, b)) = a * 4096 + b
        | repeat (n, (a, b)) = repeat (n - 1, execute (program, a + n mod 13, b))
  in print (Int.toString (repeat (500000, (1, 2))) ^ "\n") end

val () = main ()
