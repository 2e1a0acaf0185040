(* An exponent beyond 32 bits must not be cut to one that fits the heap.
   options: --max-heap 1G
   status: 4 *)

val _ = IntInf.pow (2, IntInf.pow (10, 30))
