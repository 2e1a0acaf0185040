(* Each evaluation of `exception` makes a new one, also where its handler is native. *)
fun tag () = let exception E of int in (E, fn E n => n | _ => ~1) end
fun pairs () = let exception E of int * int in (E, fn E (0, n) => n | E (m, _) => m | _ => ~1) end
fun fields () = let exception E of {x : int} in (fn x => E {x = x}, fn E {x} => x | _ => ~1) end
val ((a, isA), (b, isB), (p, isP), (f, isF)) = (tag (), tag (), pairs (), fields ())
val all = [a 1, b 2, p (0, 3), p (4, 5), f 6, Div, Fail "x"]
fun row test = String.concatWith " " (map (Int.toString o test) all) ^ "\n"
fun repeat (0, text) = text | repeat (n, _) = repeat (n - 1, concat (map row [isA, isB, isP, isF]))
val () = print (repeat (300, ""))

(* The innermost handler is not the one that the exception was made for. *)
fun nest (0, escape) = escape 1
  | nest (n, escape) =
      let exception Out of int
      in 1 + nest (n - 1, if n mod 3 = 0 then (fn k => raise Out k) else escape) handle Out k => 100 * k end
fun sum (0, s) = s | sum (n, s) = sum (n - 1, s + nest (n mod 7, fn k => k))
val () = print (Int.toString (sum (2100, 0)) ^ "\n")
