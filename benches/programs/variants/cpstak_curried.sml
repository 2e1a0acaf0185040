(* cpstak with a curried continuation, named local continuations, and a loop over references. *)

fun tak (x, y, z) =
  let fun go (x, y, z) k =
        if not (y < x) then k z
        else
          let fun third a b c = go (a, b, c) k
              fun second a b = go (z - 1, x, y) (third a b)
              fun first a = go (y - 1, z, x) (second a)
          in go (x - 1, y, z) first end
  in go (x, y, z) (fn answer : int => answer) end

fun main () =
  let val total = ref 0
      val i = ref 1
  in while !i <= 45 do
       (total := (!total * 31 + tak (!i + 24, !i + 16, !i + 8)) mod 1000003; i := !i + 1);
     print (Int.toString (!total) ^ "\n")
  end

val () = main ()
