(* A cellular automaton over two large byte arrays, read and written one element at a time. *)

val width = 12000000

fun step (old, new) =
  let fun cell (i, left, here) =
        if i = width then ()
        else
          let val right = Word8Array.sub (old, if i + 1 = width then 0 else i + 1)
          in Word8Array.update (new, i, Word8.xorb (left, here + right) + 0w1);
             cell (i + 1, here, right)
          end
  in cell (0, 0w0, Word8Array.sub (old, 0)) end

fun main () =
  let val a = Word8Array.tabulate (width, fn i => Word8.fromInt (i mod 251))
      val b = Word8Array.array (width, 0w0)
      fun mix (byte, sum) = (sum * 31 + Word8.toInt byte) mod 1000003
  in step (a, b); step (b, a); step (a, b); step (b, a);
     print (Int.toString (Word8Array.foldl mix 0 a) ^ "\n")
  end

val () = main ()
