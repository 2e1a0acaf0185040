(* A Feistel cipher. 32-bit words pass to and from round functions that are taken from a list. *)

fun rotate (x, by) = Word32.orb (Word32.>> (x, by), Word32.<< (x, 0w32 - by))

fun stir key x = Word32.xorb (rotate (x + key, 0w7), Word32.>> (x, 0w3))
fun fold key x = Word32.xorb (x, Word32.>> (x, 0w15)) * key
fun pick key x = Word32.andb (x, key) + Word32.andb (Word32.notb x, rotate (x, 0w19))

fun encrypt ([], left, right) = (left, right)
  | encrypt (round :: rounds, left, right) =
      encrypt (rounds, right, Word32.xorb (left, round right))

fun schedule (0, _) = []
  | schedule (n, key) = stir key :: fold key :: pick key :: schedule (n - 1, key * 0w69069 + 0w2)

fun main () =
  let val rounds = schedule (6, 0wxC0FFEE11)
      fun chain (0, (left, right)) = Word32.xorb (left, right)
        | chain (n, (left, right)) = chain (n - 1, encrypt (rounds, left + Word32.fromInt n, right))
  in print (Word32.toString (chain (3000000, (0w0, 0w1))) ^ "\n") end

val () = main ()
