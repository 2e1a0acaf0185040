(* A word of up to 32 bits is an immediate, and still equals a literal, which has a box. *)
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
