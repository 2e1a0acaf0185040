(* Native code calls procedures that are still interpreted, and takes paths that have never run. Its
   callers go on, with their results, their handlers and their tail calls. *)
exception Odd of int
fun cold (k, n) =
  case k of 0 => n + 1 | 1 => raise Odd n | 2 => length (List.tabulate (n, fn i => i)) | _ => n div (k - 3)
fun warm (n, k) = if k < 0 then n else cold (k, n) * 2
fun guarded (n, k) = warm (n, k) + 1 handle Odd m => ~m | Div => 0
fun deep (0, k) = guarded (7, k) | deep (n, k) = 1 + deep (n - 1, k)
fun repeat (0, _, s) = s | repeat (n, k, s) = repeat (n - 1, k, s + deep (n mod 9, k))
val () = app (fn (n, k) => print (Int.toString (repeat (n, k, 0)) ^ "\n"))
             [(400, ~1), (1, 0), (2, 1), (30, 2), (3, 3), (200, 1), (5, 4)]

(* Each callee takes a pair, its fields, or more arguments after them. *)
val takers = Vector.fromList
  [fn (a, b) => a + b, fn (p : int * int) => #1 p * #2 p, op -, fn (a, b) => Int.max (a, b)]
fun curried (a, b) c = a * b + c
fun both (0, s) = s
  | both (n, s) =
      let val f = Vector.sub (takers, n mod 4)
          val pair = hd (if n < 0 then [] else [(n, 3)])
          val g = if n mod 3 = 0 then curried else fn (p : int * int) => fn c => #2 p - c
      in both (n - 1, (s + f pair + f (s, 2) + g pair 1 + g (n, s) 2) mod 100003) end
val () = print (Int.toString (both (600, 1)) ^ "\n")
