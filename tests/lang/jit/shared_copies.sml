(* The copies of a functor's procedures share their code only where they are alike. *)
functor Count (val step : int) = struct
  exception Stop of int
  val calls = ref 0
  fun even 0 = true | even n = odd (n - 1)
  and odd 0 = false | odd n = even (n - 1)
  fun add n = n + step
  (* These look alike in every copy, but reach what is not. *)
  fun sum 0 = 0 | sum n = add (rest n)
  and rest n = sum (n - 1)
  fun noted n = (calls := !calls + 1; n)
  fun stop n = raise Stop n
  fun scale by = let fun times a b = by * a * b in times end
end
structure A = Count (val step = 1)
structure B = Count (val step = 10)
structure C = Count (val step = 1)
fun show n = print (Int.toString n ^ "\n")
val () = app show [A.sum 500, B.sum 500, C.sum 500]
val () = print (Bool.toString (A.even 501) ^ Bool.toString (B.odd 501) ^ "\n")
val () = (A.noted 1; B.noted 1; B.noted 1; app show [!A.calls, !B.calls, !C.calls])
val () = show ((C.stop 3 handle A.Stop n => n) handle C.Stop n => ~n)
val () = app (fn f => show (f 5)) (map (C.scale 2) [3, 4])
