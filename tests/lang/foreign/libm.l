(* Calls to C, often enough to be made from native code. *)

open Foreign
val libm = load "libm.so.6"
val libc = load ""

val hypot = function (libm, "hypot", [Double, Double], Double)
val sqrtf = function (libm, "sqrtf", [Float], Float)
val ldexp = function (libm, "ldexp", [Double, Int], Double)
val lround = function (libm, "lround", [Double], Long)
val ilogb = function (libm, "ilogb", [Double], Int)
fun sum (0, total) = total
  | sum (n, total) = sum (n - 1, total + lround (hypot (3.0 * real n, 4.0 * real n)))
val () = show (sum (2000, 0), sqrtf 2.25, ldexp (1.5, ~1), ilogb 0.125, lround ~1E18 * 9)

val strlen = function (libc, "strlen", [String], Size)
val strstr = function (libc, "strstr", [String, String], String)
val strtoull = function (libc, "strtoull", [String, Pointer, Int], UInt64)
val (strdup, free) = (function (libc, "strdup", [String], Pointer), function (libc, "free", [Pointer], Void))
val puts = function (libc, "puts", [String], Int)
val late = lvar ()
val length = thread strlen late
val () = (unify (late, "four"); wait length)
val pointer = strdup "kept by C"
val () = show (length, strstr ("haystack", "st"), strtoull ("ffffffffffffffff", 0, 16), readString pointer)
val () = (free pointer; print "before "; puts "C"; print "after\n")

fun fails f =
  (f (); ()) handle Foreign why => print (hd (String.fields (fn c => c = #":") why) ^ "\n")
                  | Type why => print (why ^ "\n")
val () = fails (fn () => load "libabsent.so")
val () = fails (fn () => function (libm, "absent", [], Void))
val () = fails (fn () => function (libm, "cos", [Void], Double))
val () = fails (fn () => strstr ("a", "b"))
val () = fails (fn () => ldexp (1.0, 2147483648))
val () = fails (fn () => hypot (1, 2))
val () = fails (fn () => strlen "a\000b")
