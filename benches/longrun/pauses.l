(* Keeps about as many megabytes alive as its argument says, in small trees, and goes on replacing
   them at random while it makes short-lived garbage. *)

datatype tree = Leaf | Node of tree * tree
fun tree 0 = Leaf
  | tree depth = Node (tree (depth - 1), tree (depth - 1))

(* 31 nodes of 24 bytes, and the array's word. *)
val bytesPerTree = 31 * 24 + 8
val megabytes = valOf (Int.fromString (hd (CommandLine.arguments ())))
val count = megabytes * 1048576 div bytesPerTree
val trees = Array.tabulate (count, fn _ => tree 5)

fun replace (0, _, total) = total
  | replace (n, seed, total) =
      ( Array.update (trees, seed mod count, tree 5)
      ; replace (n - 1, seed * 48271 mod 2147483647, total + length (List.tabulate (200, SOME))) )

val () = show (replace (2 * count, 1, 0))
