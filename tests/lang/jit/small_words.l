(* A word that fits 48 bits is an immediate, and still equals literals and words of other widths. *)
val five = Word32.fromInt 5
val values = [five, 0w5, Word8.fromInt 5, Word.fromInt 5, Word64.fromInt 5, Word32.fromInt 6,
              Word8.fromInt 261, 0w261, 5, #"5", 'five', "5", (five, 1), (0w5, 1), [five]]
fun bit truth = if truth then #"1" else #"0"
fun row test = implode (map (bit o test) values)
fun same (x, x) = true | same _ = false
fun unifies (a, b) = (unify (a, b); true) handle _ => false
val tests =
  map (fn a => fn b => a = b) values
  @ [fn b => b = 0w5, fn b => b = five, fn b => b = (0w5 : Word8.word), fn b => same (five, b),
     fn b => same (b, 0w5), fn b => unifies ([five], [b]),
     fn 0w5 => true | _ => false,
     fn (0w5 : Word32.word) => true | _ => false,
     fn 0w6 => true | 5 => true | "5" => true | (0w5, _) => true | _ :: _ => true | _ => false,
     fn b => Word32.toInt (Word32.+ (b, five)) = 10 handle _ => false,
     fn b => Word64.toInt (Word64.xorb (b, 0w1)) = 4 handle _ => false]
fun repeat (0, rows) = rows | repeat (n, _) = repeat (n - 1, map row tests)
val () = app (fn text => print (text ^ "\n")) (repeat (40, []))

(* An open record, a pickle and printing see the number too. *)
val () = let val r = lvar () in case (r, five) of (_, 0w5) => show 'matched' | _ => () end
val () = show (Pickle.unpack (Pickle.pack values))
val () = show (Pickle.unpack (Pickle.pack (Word8.fromInt 255)) + 0w1)

(* A word that goes round a loop without its tag gets it back where native code is left. *)
fun mix (0, w, _) = w
  | mix (n, w, step) = mix (n - 1, w * 0w69069 + Word32.fromInt step, if n = 7 then step * step * step else step)
val () = show (mix (3000, five, 4000000), mix (3000, 0w5, 3))

(* Wide words pass between the two forms in an array, in calls and in patterns. *)
val wide = Array.tabulate (64, fn i => Word64.<< (0w1, Word.fromInt i) - Word64.fromInt (i mod 2))
fun kind 0wx1000000000000 = 1 | kind 0wx7FFFFFFFFFFF = 2 | kind 0wx1FFFFFFFFFFFF = 3 | kind _ = 0
fun turn w = Word64.orb (Word64.<< (w, 0w2), Word64.>> (w, 0w62))
fun survey () =
  (Array.modify turn wide;
   (Array.foldl (fn (w, n) => 4 * n mod 1000003 + kind w) 0 wide, Array.foldl op+ 0w0 wide,
    Array.foldl (fn (w, n) => if w > 0wxFFFFFFFFFFFF orelse w = 0w4 then n + 1 else n) 0 wide))
val () = show (List.drop (List.tabulate (64, fn _ => survey ()), 61))
val () = show (Word8.fromInt 255 = 0w0 - 0w1, Pickle.unpack (Pickle.pack (Array.sub (wide, 47), Array.sub (wide, 48))))
