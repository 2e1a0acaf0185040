(* Packets are cut from a byte array, joined, and written back: block copies of bytes. *)

val size = 16384

fun main () =
  let val ring = Word8Array.tabulate (size, fn i => Word8.fromInt (i * i mod 253))
      val spare = Word8Array.array (size, 0w0)
      fun cut (from, count) =
        Word8ArraySlice.vector (Word8ArraySlice.slice (spare, from, SOME count))
      fun send (0, sum) = sum
        | send (n, sum) =
            let val () = Word8Array.copy {src = ring, dst = spare, di = 0}
                val packet = Word8Vector.concat [cut (n mod 9001, 1500), cut (sum mod 7001, 500)]
            in Word8Array.copyVec {src = packet, dst = ring, di = n * 37 mod 14000};
               send (n - 1, (sum * 31 + Word8.toInt (Word8Vector.sub (packet, 700))) mod 1000003)
            end
  in print (Int.toString (send (200000, 0)) ^ "\n") end

val () = main ()
