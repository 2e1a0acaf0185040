(* What programs use of SML/NJ's and MLton's structure. Here every access is checked. *)

structure Unsafe =
struct
  structure Array = struct open Array val create = array end
  structure CharArray = struct open CharArray fun create n = array (n, #"\000") end
  structure Word8Array = struct open Word8Array fun create n = array (n, Word8.fromInt 0) end
  structure Real64Array = struct open Real64Array fun create n = array (n, 0.0) end

  structure Vector = Vector
  structure CharVector = CharVector
  structure Word8Vector = Word8Vector
  structure Real64Vector = Real64Vector
end
