(* Matching a word that native code has just computed, and holds without a box. *)

fun total f = let fun from (i, sum) = if i = 600 then sum else from (i + 1, sum + f i) in from (0, 0) end
fun report f = print (Int.toString (total f) ^ "\n")

val () = report (fn i => case Word.andb (Word.fromInt i, 0w3) of 0w0 => 1 | 0w1 => 1000 | _ => 0)
val () = report (fn i => case Word8.fromInt i of 0w0 => 1 | 0w255 => 1000 | _ => 0)
val () = report (fn i => case 0w0 - Word64.fromInt i of 0wxFFFFFFFFFFFFFFFF => 1 | 0w0 => 1000 | _ => 0)

(* Enough keys for a jump table. *)
fun decode w =
  case Word32.>> (w, 0w4) of 0w0 => 1 | 0w1 => 2 | 0w2 => 3 | 0w4 => 4 | 0w5 => 5 | 0w7 => 6 | _ => 0
val () = report (decode o Word32.fromInt)

(* The word is one of two, or a part of a larger pattern, or what a loop carries. *)
val () = report (fn i =>
  case if i mod 2 = 0 then Word8.fromInt (i + 1) else Word8.fromInt (i - 1) of 0w1 => 1 | _ => 0)
val () = report (fn i => case (Word8.fromInt i, i mod 2) of (0w7, 1) => 1 | (0w8, 0) => 1000 | _ => 0)

fun ones (0w0, count) = count
  | ones (w, count) = ones (Word.andb (w, w - 0w1), count + 1)
val () = report (fn i => ones (Word.fromInt i, 0))
