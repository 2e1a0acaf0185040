(* A power of two is quick at any size that fits. This other one would take hours.
   status: 4 *)

val () = print (Bool.toString (IntInf.log2 (IntInf.pow (2, 80000000)) = 80000000) ^ "\n")
val () = print (IntInf.toString (IntInf.pow (~12, 21)) ^ "\n")
val _ = IntInf.pow (3, 1000000000)
