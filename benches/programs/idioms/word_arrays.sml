(* A lagged Fibonacci generator: 32-bit words are stored in a long-lived array and in a record. *)

val size = 65536

fun main () =
  let val state = Array.tabulate (size, fn i => Word32.fromInt i * 0wx9E3779B1)
      fun at i = Array.sub (state, if i < 0 then i + size else i)
      fun refill (i, totals as {sum, parity}) =
        if i = size then totals
        else
          let val next = at (i - 24) + Word32.xorb (at (i - 55), Word32.>> (at i, 0w7))
          in Array.update (state, i, next);
             refill (i + 1, {sum = sum + next, parity = Word32.xorb (parity, next)})
          end
      fun repeat (0, {sum, parity}) = sum - parity
        | repeat (n, totals) = repeat (n - 1, refill (0, totals))
  in print (Word32.toString (repeat (350, {sum = 0w0, parity = 0w0})) ^ "\n") end

val () = main ()
