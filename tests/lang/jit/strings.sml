(* Native code compares strings by words, so these differ round the ends of words, and in zeros. *)
val texts = ["", "\000", "a", "a\000", "b", "\255", "abcdefg", "abcdefgh", "abcdefgh\000", "abcdefghi",
             "abcdefgi", "abcdefghijklmnop", "abcdefghijklmnoq", "abcdefghijklmnopq"]
fun order (a, b) = case String.compare (a, b) of LESS => #"<" | EQUAL => #"=" | GREATER => #">"
fun operators (a : string, b) =
  if a = b then (if a <= b andalso a >= b then #"=" else #"?") else if a < b then #"<" else if a > b then #">" else #"?"
fun keyword text =
  case text of "" => #"0" | "a" => #"1" | "a\000" => #"2" | "abcdefgh" => #"3" | "abcdefghijklmnoq" => #"4" | _ => #"-"
fun copy text = concat (map str (explode text))
fun table f = concat (map (fn a => implode (map (fn b => f (a, copy b)) texts) ^ "\n") texts)
fun repeat (0, last) = last
  | repeat (n, _) = repeat (n - 1, (table order, table operators, table (keyword o #2)))
val (byCompare, byOperators, byCase) = repeat (8, ("", "", ""))
val () = print (byCompare ^ Bool.toString (byCompare = byOperators) ^ "\n" ^ substring (byCase, 0, 15))
val () = print (Int.toString (size (implode (List.tabulate (129, fn _ => #"x")))) ^ "\n")
