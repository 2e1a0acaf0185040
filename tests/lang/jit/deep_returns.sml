(* Deep recursions come back through frames in the heap: of one call, of two in turn, with blocks
   made on the way back, and with an exception that passes most of them. *)
fun sum 0 = 0 | sum n = (sum (n - 1) + n) mod 1009
fun mixed 0 = 1
  | mixed n = if n mod 7 < 5 then (mixed (n - 1) * 3 + n) mod 1009 else (n - mixed (n - 1)) mod 997
fun pairs 0 = ([], 0.0)
  | pairs n = let val (xs, r) = pairs (n - 1) in (n :: xs, r + real n) end
exception Found of int
fun search 0 = 0
  | search n =
      let val below = if n mod 5000 = 0 then search (n - 1) handle Found k => k + 1 else search (n - 1)
      in if n mod 6001 = 0 then raise Found below else below + 1 end
fun show n = print (Int.toString n ^ "\n")
val () = app (fn n => (show (sum n); show (mixed n); show (search n))) [30000, 40000]
val (xs, total) = pairs 30000
val () = (show (length xs); show (round total))
