fun padding (c, width, text) =
  if width > String.maxSize then raise Size
  else CharArray.vector (CharArray.array (Int.max (0, width - size text), c))

structure StringCvt =
struct
  datatype radix = BIN | OCT | DEC | HEX
  datatype realfmt = SCI of int option | FIX of int option | GEN of int option | EXACT
  type ('a, 'source) reader = 'source -> ('a * 'source) option
  type cs = int

  fun padLeft c width text = padding (c, width, text) ^ text
  fun padRight c width text = text ^ padding (c, width, text)

  fun splitl wanted getc source =
    let
      fun more (chars, source) =
        case getc source of
            SOME (c, rest) => if wanted c then more (c :: chars, rest) else (chars, source)
          | NONE => (chars, source)
      val (chars, rest) = more ([], source)
    in
      (implode (rev chars), rest)
    end

  fun takel wanted getc source = #1 (splitl wanted getc source)

  fun dropl unwanted getc source =
    case getc source of
        SOME (c, rest) => if unwanted c then dropl unwanted getc rest else source
      | NONE => source

  fun skipWS getc source = dropl Char.isSpace getc source

  fun scanString scan text =
    let fun getc i = if i < size text then SOME (String.sub (text, i), i + 1) else NONE
    in Option.map #1 (scan getc 0) end
end
