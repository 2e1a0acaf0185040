structure Char =
struct
  type char = char
  type string = string

  val minChar = #"\000"
  val maxChar = #"\255"
  val maxOrd = 255

  val ord = ord
  val chr = chr
  fun succ c = chr (ord c + 1)
  fun pred c = chr (ord c - 1)

  val op < = op <
  val op <= = op <=
  val op > = op >
  val op >= = op >=
  fun compare (a, b) = if ord a < ord b then LESS else if ord a > ord b then GREATER else EQUAL

  fun contains text c = String.isSubstring (str c) text
  fun notContains text c = not (contains text c)

  fun isAscii c = c <= #"\127"
  fun isLower c = #"a" <= c andalso c <= #"z"
  fun isUpper c = #"A" <= c andalso c <= #"Z"
  fun isDigit c = #"0" <= c andalso c <= #"9"
  fun isAlpha c = isLower c orelse isUpper c
  fun isAlphaNum c = isAlpha c orelse isDigit c
  fun isHexDigit c = isDigit c orelse #"a" <= c andalso c <= #"f" orelse #"A" <= c andalso c <= #"F"
  fun isSpace c = c = #" " orelse #"\t" <= c andalso c <= #"\r"
  fun isPrint c = #" " <= c andalso c <= #"~"
  fun isGraph c = #"!" <= c andalso c <= #"~"
  fun isPunct c = isGraph c andalso not (isAlphaNum c)
  fun isCntrl c = isAscii c andalso not (isPrint c)

  fun toLower c = if isUpper c then chr (ord c + 32) else c
  fun toUpper c = if isLower c then chr (ord c - 32) else c

  fun toString c =
    if isPrint c andalso c <> #"\\" andalso c <> #"\"" then str c else String.toString (str c)
  fun toCString c = String.toCString (str c)

  fun scan getc source =
    case Scanner.char Scanner.escape getc (Scanner.skipGaps getc source) of
        SOME (c, rest) => SOME (c, Scanner.skipGaps getc rest)
      | NONE => NONE

  fun fromString text = StringCvt.scanString scan text
  fun fromCString text = StringCvt.scanString (Scanner.char Scanner.escapeOfC) text
end
