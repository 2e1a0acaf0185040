(* Arrays of bytes and characters take a byte an element, and behave like any other array. *)
fun outcome f = (f (); "done") handle e => exnName e
val bytes = Word8Array.tabulate (11, fn i => Word8.fromInt (25 * i))
val chars = CharArray.fromList (explode "packed text")
val () = show (bytes, chars, Word8Array.fromList [], CharArray.array (0, #"a"))

(* One place meets every kind of array. *)
val plain = Array.tabulate (11, fn i => chr (97 + i))
val reals = Array.array (11, 0.5)
fun rotate xs =
  let val first = Array.sub (xs, 0)
      fun shift i =
        if i + 1 = Array.length xs then Array.update (xs, i, first)
        else (Array.update (xs, i, Array.sub (xs, i + 1)); shift (i + 1))
  in shift 0 end
fun times (0, _) = () | times (n, f) = (f (); times (n - 1, f))
val () = app (fn xs => times (100, fn () => rotate xs)) [bytes, chars, plain, reals, bytes]
val () = show (bytes, chars, plain)
val () = show (map (fn i => outcome (fn () => Word8Array.update (bytes, i, 0w1))) [~1, 10, 11])

(* Copies, also within one array and between the kinds. *)
fun within (xs, from, to) = ArraySlice.copy {src = ArraySlice.slice (xs, from, SOME 6), dst = xs, di = to}
val counted = Array.tabulate (11, real)
val () = app (fn xs => (within (xs, 0, 3); show xs; within (xs, 4, 1); show xs)) [bytes, chars, plain, counted]
val () = CharArray.copy {src = plain, dst = chars, di = 0}
val () = CharArraySlice.copyVec {src = Substring.substring ("abXYZ", 2, 3), dst = chars, di = 8}
val () = CharArray.copyVec {src = "01", dst = plain, di = 1}
val () = CharArraySlice.copy {src = CharArraySlice.slice (chars, 8, NONE), dst = plain, di = 4}
val () = Word8Array.copyVec {src = Byte.stringToBytes "AB", dst = bytes, di = 9}
val () = show (CharArray.vector chars, CharArray.vector plain, Array.vector chars, Word8Array.vector bytes)
val () = show (CharArraySlice.vector (CharArraySlice.slice (chars, 7, SOME 3)))
val () = show (map (fn di => outcome (fn () => CharArray.copyVec {src = "ab", dst = chars, di = di})) [~1, 9, 10])

(* Another space may read one, and not change it. Its own arrays are its own. *)
fun inSpace f = Search.one (fn root => unify (root, f ()))
val () = show (inSpace (fn () => (CharArray.sub (chars, 0), outcome (fn () => rotate chars))))
val () = show (inSpace (fn () => outcome (fn () => CharArray.copyVec {src = "a", dst = chars, di = 0})))
val () = show (inSpace (fn () => let val own = CharArray.fromList [#"a", #"b"] in rotate own; CharArray.vector own end))

(* Anything can be stored in one, also in the middle of a native loop. *)
val later = lvar ()
fun fill (xs, i, n) =
  if i = n then 0
  else (Word8Array.update (xs, i mod 4, if i = n - 3 then later else Word8.fromInt i);
        Word8Array.length xs + fill (xs, i + 1, n))
val small = Word8Array.array (4, 0w0)
val holder = ref small
val () = show (fill (small, 0, 300), small, !holder = small)
val () = unify (later, 0w7)
val () = show (Word8Array.vector small, Word8Array.foldl op+ 0w0 small, outcome (fn () => Pickle.pack small))
val () = (Array.update (chars, 0, chars); Array.copy {src = Array.fromList [1, 2], dst = bytes, di = 0}; show (chars, bytes))
