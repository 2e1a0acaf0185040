val sub = _builtin "string.sub" 2
val join = _builtin "string.join" 2
val ofChars = _builtin "string.implode" 1
val startsWith = _builtin "string.starts_with" 2
val endsWith = _builtin "string.ends_with" 2
val contains = _builtin "string.contains" 2

(* A builtin starts again after each wait, which on a stream would take quadratic time. These wait
   for the whole list first. *)
fun awaitChars [] = ()
  | awaitChars (c :: rest) = (ord c; awaitChars rest)

fun awaitStrings [] = ()
  | awaitStrings (text :: rest) = (size text; awaitStrings rest)

fun mapFrom (f, text, i) =
  if i < size text then f (sub (text, i)) :: mapFrom (f, text, i + 1) else []

(* The parts between delimiters; the present one began at `start`. *)
fun split (isDelimiter, keepEmpty, text, start, i) =
  if i = size text then
    if keepEmpty orelse start < i then [substring (text, start, i - start)] else []
  else if not (isDelimiter (sub (text, i))) then split (isDelimiter, keepEmpty, text, start, i + 1)
  else if keepEmpty orelse start < i then
    substring (text, start, i - start) :: split (isDelimiter, keepEmpty, text, i + 1, i + 1)
  else split (isDelimiter, keepEmpty, text, i + 1, i + 1)

fun collateFrom (compare, a, b, i) =
  if i = size a orelse i = size b then Int.compare (size a, size b)
  else
    case compare (sub (a, i), sub (b, i)) of
        EQUAL => collateFrom (compare, a, b, i + 1)
      | order => order

structure String =
struct
  type string = string
  type char = char

  val maxSize = 18014398509481983

  val size = size
  val sub = sub
  val substring = substring

  fun extract (text, start, SOME length) = substring (text, start, length)
    | extract (text, start, NONE) = substring (text, start, size text - start)

  val op ^ = op ^
  val str = str
  val explode = explode
  fun implode chars = (awaitChars chars; ofChars chars)
  fun concatWith separator texts = (awaitStrings texts; join (separator, texts))
  fun concat texts = concatWith "" texts

  fun map f text = CharVector.map f text
  fun translate f text = concat (mapFrom (f, text, 0))
  fun tokens isDelimiter text = split (isDelimiter, false, text, 0, 0)
  fun fields isDelimiter text = split (isDelimiter, true, text, 0, 0)

  fun isPrefix part text = startsWith (text, part)
  fun isSuffix part text = endsWith (text, part)
  fun isSubstring part text = contains (text, part)

  val op < = op <
  val op <= = op <=
  val op > = op >
  val op >= = op >=
  val compare = _builtin "string.compare" 2
  fun collate compare (a, b) = collateFrom (compare, a, b, 0)

  val toString = _builtin "string.escape" 1
  val toCString = _builtin "string.escape_for_c" 1

  fun scan getc source =
    case Scanner.string Char.scan getc (Scanner.skipGaps getc source) of
        ("", rest) =>
          if isSome (getc source) andalso not (isSome (Scanner.gap getc source)) then NONE
          else SOME ("", rest)
      | found => SOME found

  fun fromString text = StringCvt.scanString scan text

  fun fromCString "" = SOME ""
    | fromCString text =
        case Scanner.string (Scanner.char Scanner.escapeOfC) List.getItem (explode text) of
            ("", _) => NONE
          | (found, _) => SOME found
end
