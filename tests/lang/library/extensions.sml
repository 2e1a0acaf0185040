(* What programs use of `Unsafe` and `Posix`.
   status: 3 *)

val numbers = Unsafe.Array.create (3, 7)
val () = Unsafe.Array.update (numbers, 1, 8)
val () = show (numbers, Unsafe.Vector.sub (Array.vector numbers, 1))
val () = show (Unsafe.CharArray.create 2, Unsafe.Word8Array.create 1, Unsafe.Real64Array.create 2)
val () = show (Unsafe.CharVector.sub ("abc", 2), Unsafe.Word8Vector.sub (Byte.stringToBytes "a", 0))
val () = show (Unsafe.Array.sub (numbers, 3) handle Subscript => ~1)

val () = OS.Process.atExit (fn () => print "not run\n")
val () = Posix.Process.exit 0w3
val () = print "not reached\n"
