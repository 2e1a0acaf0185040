(* Many procedures that are only warm: 192 applications of a functor that codes runs in a list. *)

signature FILTER = sig val apply : int list -> int list end

functor Coder (Next : FILTER) : FILTER = struct
  datatype run = One of int | Many of int * int
  fun extend (x, One y :: rest) = if x = y then Many (2, x) :: rest else One x :: One y :: rest
    | extend (x, all as Many (n, y) :: rest) = if x = y then Many (n + 1, x) :: rest else One x :: all
    | extend (x, []) = [One x]
  fun encode ([], runs) = runs
    | encode (x :: xs, runs) = encode (xs, extend (x, runs))
  fun spread (0, _, xs) = xs
    | spread (n, x, xs) = spread (n - 1, x, (x + n div 2) mod 5 :: xs)
  fun decode [] = []
    | decode (One x :: rest) = (x * 2 + 1) mod 5 :: decode rest
    | decode (Many (n, x) :: rest) = spread (n, x, decode rest)
  fun apply xs = Next.apply (decode (encode (xs, [])))
end

functor Four (Next : FILTER) = Coder (Coder (Coder (Coder (Next))))
functor Sixteen (Next : FILTER) = Four (Four (Four (Four (Next))))
functor SixtyFour (Next : FILTER) = Sixteen (Sixteen (Sixteen (Sixteen (Next))))
structure Chain = SixtyFour (SixtyFour (SixtyFour (struct fun apply (xs : int list) = xs end)))

fun main () =
  let fun mix (x, sum) = (sum * 31 + x) mod 1000003
      fun repeat (0, sum) = sum
        | repeat (n, sum) =
            repeat (n - 1, foldl mix n (Chain.apply (List.tabulate (24, fn i => sum div (i + 1) mod 5))))
  in print (Int.toString (repeat (3000, 1)) ^ "\n") end

val () = main ()
