(* Words in several bytes: each size and order, at each index, in packed and in ordinary arrays. *)
fun attempt f = f () handle Subscript => 0wxBAD
fun survey bytes i =
  let
    val w = LargeWord.fromInt (i + 3) * 0wx8192A3B4C5D6E7F9
    fun put f = attempt (fn () => (f (); 0w0))
    val puts =
      [put (fn () => PackWord64Big.update (bytes, i, w)), put (fn () => PackWord64Little.update (bytes, i + 1, w)),
       put (fn () => PackWord32Big.update (bytes, i, w)), put (fn () => PackWord32Little.update (bytes, i + 1, 0w7)),
       put (fn () => PackWord16Big.update (bytes, i, w)), put (fn () => PackWord16Little.update (bytes, i + 1, w))]
    val text = Word8Array.vector bytes
  in
    foldl (fn (w, sum) => sum * 0w31 + w) (LargeWord.fromInt 1)
      (puts @ map attempt
        [fn () => PackWord16Big.subArrX (bytes, i), fn () => PackWord16Little.subVec (text, i),
         fn () => PackWord32Big.subVecX (text, i), fn () => PackWord32Little.subArr (bytes, i),
         fn () => PackWord64Big.subArr (bytes, i), fn () => PackWord64Little.subVec (text, i)])
  end
fun repeat (0, _, sum) = sum
  | repeat (n, bytes, sum) = repeat (n - 1, bytes, sum + survey bytes (if n > 15 then n mod 2 else n - 3))
fun run bytes = show (repeat (200, bytes, 0w0), Word8Array.vector bytes)
val packed = Word8Array.array (27, 0w9)
val () = app run [packed, Array.array (27, 0w9)]
val () = show (Search.one (fn root => unify (root, survey packed 0 handle e => exnName e)))
val () = show (PackRealLittle.subVec (PackRealLittle.toBytes ~1.5E300, 0))
