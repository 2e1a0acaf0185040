val readVector = _builtin "pack.read_vector" 4
val readArray = _builtin "pack.read_array" 4
val write = _builtin "pack.write" 5

functor PackWordFn (val bytesPerElem : int val isBigEndian : bool) =
struct
  val bytesPerElem = bytesPerElem
  val isBigEndian = isBigEndian

  local
    fun extended w =
      let val unused = Word.fromInt (LargeWord.wordSize - 8 * bytesPerElem)
      in LargeWord.~>> (LargeWord.<< (w, unused), unused) end
  in
    fun subVec (bytes, i) = readVector (bytes, i, bytesPerElem, isBigEndian)
    fun subArr (bytes, i) = readArray (bytes, i, bytesPerElem, isBigEndian)
    fun subVecX (bytes, i) = extended (subVec (bytes, i))
    fun subArrX (bytes, i) = extended (subArr (bytes, i))
    fun update (bytes, i, w) = write (bytes, i, bytesPerElem, isBigEndian, w)
  end
end
