(* Products, quotients and numerals of thousands of digits, which take other methods than short ones. *)
val prime : IntInf.int = 1000000007
fun digest n = IntInf.toString (n mod prime)
fun line words = print (String.concatWith " " words ^ "\n")
fun check (a, b) =
  (line (map digest [a * b, a * a, a div b, a mod b, IntInf.quot (a, b), IntInf.rem (a, b)]);
   if a * b div b = a andalso a * b mod b = 0 then () else print "wrong\n")
fun signs (a, b) = app check [(a, b), (~a, b), (a, ~b), (~a, ~b), (b, ~a)]
val () = app (fn n => signs (IntInf.pow (3, 3 * n) + 1, IntInf.pow (~14, n + 1) - 1)) [40, 700, 30000]

val big = IntInf.pow (~7, 20001)
fun numeral radix =
  let val text = IntInf.fmt radix big
  in line [String.substring (text, 0, 12), Int.toString (size text),
           Bool.toString (StringCvt.scanString (IntInf.scan radix) text = SOME big)]
  end
val () = app numeral [StringCvt.BIN, StringCvt.OCT, StringCvt.DEC, StringCvt.HEX]
val () = line [digest (big div (big - big)) handle Div => "Div"]
