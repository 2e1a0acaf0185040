(* Grows one thing to a size: `scale.l -- KIND SIZE`. The work is linear in the size. *)

fun upTo n = List.tabulate (n, fn i => i + 1)
fun sum numbers = foldl op+ 0 numbers

(* Short-lived garbage, in proportion to the size. *)
fun churn (0, total) = total
  | churn (n, total) = churn (n - 1, total + length (rev [n, n, n, n]))

fun tree 0 = NONE
  | tree n = SOME (tree ((n - 1) div 2), tree (n div 2))
fun size NONE = 0
  | size (SOME (left, right)) = 1 + size left + size right
fun heap n = let val kept = tree n in churn (4 * n, 0) + size kept end

fun threads n =
  let
    val start = lvar ()
    val results = List.tabulate (n, fn i => thread (start + i))
  in
    delay 1; churn (4 * n, 0); unify (start, 1); sum results
  end

fun stack n =
  let
    fun descend 0 = churn (4 * n, 0)
      | descend depth = 1 + descend (depth - 1)
  in
    descend n
  end

(* An open record that gets its fields one by one, and closes. *)
fun width n =
  let val (left, right) = (lvar (), lvar ())
  in
    app (fn i => (featureC (left, 2 * i, i); featureC (right, 2 * (n + 1 - i), lvar ()))) (upTo n);
    widthC (left, n);
    unify (left, right);
    #2 right
  end

fun spaces 0 = 0
  | spaces n = cond (fn depth => unify (depth, 1 + spaces (n - 1)), fn depth => depth, fn () => ~1)

fun pickle n = size (Pickle.unpack (Pickle.pack (tree (n div 2))))

val [kind, n] = CommandLine.arguments ()
val grow =
  case kind of "heap" => heap | "threads" => threads | "stack" => stack | "width" => width
    | "spaces" => spaces | "pickle" => pickle
val () = show (grow (valOf (Int.fromString n)))
