(* An exception that a function declares looks like any other, though its values hide a field. *)
fun make () =
  let exception None
      exception One of int
      exception Two of int * string
      exception Named of {a : int, b : int}
      exception Only of {a : int}
  in [None, One 1, Two (2, "b"), Named {b = 2, a = 1}, Only {a = 1}] end
val (first, second) = (make (), make ())
val () = show first
val () = show (map exnName first, map exnMessage first)
val () = show (ListPair.map (op =) (first, first), ListPair.map (op =) (first, second))

(* Only a pattern with the exception can look inside. *)
val () = show (map (fn e => #1 e handle _ => 'sealed') first)

(* A rule that has another instance does not wait for the argument, or for another subject. *)
fun pair () = let exception E of int exception F in (E, F, fn (E 1, _) => 'e' | (_, F) => 'f' | _ => 'other') end
val ((e1, f1, test1), (e2, f2, _)) = (pair (), pair ())
val () = let val x = lvar () in show (test1 (e2 x, f1), test1 (e2 x, f2), test1 (e1 1, x)) end

(* A pickle keeps which instance a value belongs to. *)
val (e3, test3) = Pickle.unpack (Pickle.pack (e1 1, test1))
val () = show (e3, test1 (e3, f2), test3 (e1 1, f2), test3 (e2 1, f2))
