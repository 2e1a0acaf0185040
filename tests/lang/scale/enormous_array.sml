(* options: --max-heap 16M
   status: 4 *)

val () = print "before\n"
val _ = Array.array (10000000000, 0) handle Size => Array.fromList []
