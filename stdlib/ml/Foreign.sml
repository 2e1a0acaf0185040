structure Foreign =
struct
  (* The runtime raises this, and reads the types, by spelling. *)
  datatype exn = Foreign of string
  datatype ctype =
      Void | Int | Long | UInt | ULong | Size | Float | Double | String | Pointer
    | Int8 | Int16 | Int32 | Int64 | UInt8 | UInt16 | UInt32 | UInt64

  val load = _builtin "foreign.open" 1
  val function = _builtin "foreign.function" 4
  val readString = _builtin "foreign.string" 1
end
