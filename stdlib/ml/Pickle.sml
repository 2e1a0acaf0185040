structure Pickle =
struct
  (* The runtime raises this by spelling. *)
  datatype exn = Pickle of string

  val pack = _builtin "pickle.pack" 1

  local
    val write = _builtin "pickle.save" 3
    val read = _builtin "pickle.read" 1
    val build = _builtin "pickle.unpack" 2
  in
    fun save (value, path) = write (value, path, "")
    fun load path = build (read path, path)
    fun unpack bytes = build (bytes, "the bytes")
  end
end
