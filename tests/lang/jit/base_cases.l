(* A caller makes the first test of a branching recursion itself. Here those tests meet each kind
   of operand, also kinds that come only after the code has been compiled. *)

fun repeat (0, f) = f ()
  | repeat (n, f) = (f (); repeat (n - 1, f))

(* These are too large to inline. *)
fun pad x = x
fun below (low, high, leaf, step) =
  if low >= high then leaf
  else
    let val (a, b) = (below (low + step, high, leaf, step), below (low + step + step, high, leaf, step))
    in pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (a + b)))))))))))))))))))) end

val () = show (repeat (20, fn () => below (0, 8, 1, 1)))
val () = show (repeat (20, fn () => below (4611686018427387900, 4611686018427387908, 1, 1)))
val () = show (repeat (20, fn () => below (0.0, 4.0, 0.5, 0.5)))
val () = show (repeat (20, fn () => below (0, thread 8, thread 2, 1)))
val () = show (below (0, "eight", 1, 1) handle Type _ => ~1)

datatype tree = Leaf | Node of tree * int * tree
fun grow 0 = Leaf
  | grow n = Node (grow (n - 1), n, grow (n div 2))
fun lazily 0 = byNeed (fn () => Leaf)
  | lazily n = byNeed (fn () => Node (lazily (n - 1), n, lazily (n div 2)))

(* The result is an argument that has no block yet, and the procedure has captures. *)
fun totals weight =
  let
    fun walk (Leaf, sums) = sums
      | walk (Node (left, n, right), sums) =
          let
            val (count, sum) = walk (left, sums)
            val (count', sum') = walk (right, (count + 1, sum + weight * n))
          in
            pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (count', sum'))))))))))))))
          end
  in
    fn tree => walk (tree, (0, 0))
  end

val () = show (repeat (20, fn () => totals 2 (grow 12)))
val () = show (repeat (20, fn () => totals 3 (lazily 12)))

(* No order holds for NaN, so it takes the branch that returns. *)
fun halves x =
  if x > 1.0 then
    pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (pad (halves (x / 2.0) + halves (x - x * 0.75)))))))))))))))))))
  else 1
val () = show (repeat (20, fn () => halves 500.0), halves (0.0 / 0.0))
