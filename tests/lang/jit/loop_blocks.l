(* Records and words that go round a native loop as their fields. *)

fun upTo n = List.tabulate (n, fn i => i + 1)
fun each f = show (foldl (fn (i, sum) => (31 * sum + f i) mod 1000003) 0 (upTo 200))

(* Fields that change places, and reals among them. *)
fun fibonacci (0, (a, _)) = a
  | fibonacci (n, (a, b)) = fibonacci (n - 1, (b, a + b))
val () = each (fn i => fibonacci (i, (0, 1)) mod 1009)

fun moments xs = foldl (fn (x, (n, s, q)) => (n + 1, s + real x, q + real (x * x))) (0, 0.0, 0.0) xs
val () = each (fn i => let val (n, s, q) = moments (upTo i) in n + floor (q / s) end)

(* Two blocks that change places, and one block in two variables. *)
fun turn (0, {x, y}, {x = u, y = v}) = x + 2 * y + 3 * u + 4 * v
  | turn (n, p as {x, y}, q) = turn (n - 1, q, {x = y + n, y = x})
val () = each (fn i => turn (i mod 9, {x = i, y = 1}, {x = 2, y = 3}))

fun twice (0, (a, _), (_, b)) = a + b
  | twice (n, (a, b), (c, _)) = let val p = (b + n, a + c) in twice (n - 1, p, p) end
val () = each (fn i => twice (i mod 9, (i, 1), (2, 3)))

(* A block that some iterations keep, pass on as it is, or replace by another form. *)
fun trail (0, _, kept) = kept
  | trail (n, p as (a, b), kept) =
      if n mod 3 = 0 then trail (n - 1, p, p :: kept) else trail (n - 1, (b, a + n), kept)
val () = each (fn i => foldl (fn ((a, b), sum) => a * b + sum) 0 (trail (i mod 11, (i, 0), [])))

datatype state = Rising of int * int | Falling of int * int
fun walk (0, Rising (a, b)) = a + b
  | walk (0, Falling (a, b)) = a - b
  | walk (n, Rising (a, b)) = walk (n - 1, if a > 150 then Falling (a, b) else Rising (a + 1, b + a))
  | walk (n, Falling (a, b)) = walk (n - 1, Falling (a - 1, b + 1))
val () = each (fn i => walk (8, Rising (i, 0)))

(* A field whose type changes late. *)
fun late (0, (a, _)) = a
  | late (n, (a, i)) = late (n - 1, (if i + n = 190 then "late" else a, i))
val () = each (fn i => if late (5, (1, i)) = 1 then 1 else 2)

fun hash text =
  CharVector.foldl (fn (c, h) => Word32.xorb (h, Word32.fromInt (ord c)) * Word32.fromInt 16777619)
    (Word32.fromInt 2166136261) text
val () = each (fn i => Word32.toInt (hash (Int.toString (i * i * i))))

(* A closure from before a loop, which an iteration puts in a variable, stays the same closure. *)
fun same n =
  let
    val own = fn x => x * n
    val last = ref abs
    val rounds = ref 0
    val steps = ref 0
  in
    while !rounds < 3 do
      (rounds := !rounds + 1; steps := 0; while !steps < 2 do steps := !steps + 1; last := own);
    if !last = own then 1 else 0
  end
val () = show (foldl op+ 0 (map same (upTo 200)))
