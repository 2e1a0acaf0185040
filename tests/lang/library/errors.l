(* Operands of the wrong type or of an absurd size, and the messages that quote them. *)

fun try f = show (f ()) handle Type message => print (message ^ "\n") | e => show e
val huge = IntInf.pow (10, 30)

val () = try (fn () => size 1)
val () = try (fn () => "a" ^ #"b")
val () = try (fn () => ord "a")
val () = try (fn () => implode [#"a", 'b'])
val () = try (fn () => ~ "a")
val () = try (fn () => real 1.0)
val () = try (fn () => Math.sqrt 4)
val () = try (fn () => Int.toString 1.5)
val () = try (fn () => IntInf.andb (1, NONE))
val () = try (fn () => Array.sub (vector [1], 0))
val () = try (fn () => Vector.length (Array.fromList [1]))
val () = try (fn () => Array.update (Array.array (1, 0), 0.0, 1))

val () = app (fn i => try (fn () => Array.sub (Array.array (1, 0), i))) [huge, ~huge]
val () = try (fn () => Vector.update (vector [1], huge, 0))
val () = try (fn () => String.sub ("a", huge))
val () = try (fn () => substring ("a", huge, ~huge))
val () = try (fn () => Array.copyVec {src = vector [], dst = Array.array (1, 0), di = huge})
val () = try (fn () => chr huge)
val () = app (fn n => try (fn () => Array.array (n, 0))) [huge, ~huge]
val () = try (fn () => Real.fmt (StringCvt.FIX (SOME huge)) 1.0)
val () = try (fn () => size (Real.fmt (StringCvt.SCI (SOME 70000)) 1.0))
val () = try (fn () => StringCvt.padLeft #" " huge "")
val () = try (fn () => (IntInf.pow (~1, huge + 1), IntInf.pow (0, huge)))
val () = try (fn () => IntInf.<< (1, ~1))
val () = try (fn () => Real.fromManExp {man = 1.0, exp = huge})

(* A message quotes only the start of a value, however large it is. *)
fun quoted value = size value handle Type message => size message
fun doubled (0, x) = x
  | doubled (n, x) = doubled (n - 1, (x, x))
val () = show (map quoted [doubled (100, 0), List.tabulate (500, ~), Array.array (500, "abc")])
val () = try (fn () => size (IntInf.<< (1, 63999)))
val ones = lvar ()
val () = (unify (ones, 1 :: ones); try (fn () => size ones))

val () = show (map exnName [Fail "x", 'atom', 42, (1, 2), [1]])
