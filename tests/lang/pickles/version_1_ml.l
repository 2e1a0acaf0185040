(* What an earlier release has saved, on x86-64. Its two names may have another order here. *)

val {names = (right, left), record, pair, difference, area, half, catch, plain} =
  Pickle.load "../../fixtures/v1/values.lp"
datatype shape = Dot | Box of int * int

val () = show plain
val () = show (area (Box (6, 7)), catch half 10, catch half 7)
val () = show (select (record, left), select (record, right), difference record)
val () = show (select (pair (1, 2), left), pair (5, 3) = record, difference (pair (10, 1)))
