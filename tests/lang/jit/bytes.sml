(* An array of bytes holds literals, which have no width yet, beside words that have one. *)
val bytes = Word8Array.array (600, 0w200)
fun bump i = Word8Array.update (bytes, i, Word8Array.sub (bytes, i) + Word8.fromInt i)
fun rounds 0 = () | rounds n = (List.app bump (List.tabulate (500, fn i => i)); rounds (n - 1))
val () = rounds 5
val () = print (Int.toString (Word8Array.foldl (fn (w, s) => s + Word8.toInt (w + 0w100)) 0 bytes) ^ "\n")
val () = print (LargeWord.toString (PackWord32Little.subArr (bytes, 1)) ^ "\n")
