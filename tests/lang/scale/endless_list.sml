(* A list that is built from the front stays alive, also where its function can never return.
   options: --max-heap 4M
   status: 4 *)

fun from n = n :: from (n + 1)
val () = print "before\n"
val () = print (Int.toString (length (from 0)))
