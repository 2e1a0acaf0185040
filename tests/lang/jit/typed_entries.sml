(* Calls that pass and return reals and wide words without boxes: also where a result comes from the
   interpreter, through a tail call, or as an exception, and where the stack overflows. *)
exception Negative of real
fun plain x = if x > 1E9 then 0.0 else x
fun area (n, a, b) =
  if a < ~1.0 then raise Negative a
  else if n = 0 then (if a > 100.0 then plain (a * b) else (b - a) * (a * a + b * b) / 2.0)
  else let val m = (a + b) / 2.0 in area (n - 1, a, m) + area (n - 1, m, b) end
fun deep (0, x) = x | deep (n, x) = deep (n - 1, x + 0.5) * 0.5 + x
fun mix (0, w) = w
  | mix (n, w) = Word64.xorb (mix (n - 1, w * 0wx9e3779b97f4a7c15 + 0w1), mix (n div 2, Word64.>> (w, 0w7)))
fun show x = print (Real.fmt (StringCvt.FIX (SOME 6)) x ^ "\n")
val () = app (fn (a, b) => show (area (9, a, b) handle Negative x => x))
             [(0.0, 3.0), (1.0, 2.0), (90.0, 110.0), (4.0, ~4.0), (0.0, 1.0)]
val () = app (fn n => show (deep (n, 1.0))) [300, 300, 40000]
val () = print (Word64.toString (mix (30, Word64.fromInt 12345)) ^ "\n")
