(* Functions of L come back with the names, exceptions and values that they use. *)

fun copy value = Pickle.unpack (Pickle.pack value)

exception Stop of int
datatype tree = Leaf | Node of tree * int * tree
val table = Vector.tabulate (4, fn i => i * i)

fun even 0 = true | even n = odd (n - 1)
and odd 0 = false | odd n = even (n - 1)
fun itself () = itself
fun isEven f = f = even
fun scale factor (x, y) = if x < 0 then raise Stop x else factor * Vector.sub (table, x) + y

val data = (Node (Leaf, 1, Leaf), {a = "text", b = #"c"}, [1.5], 0w7, Word8.fromInt 300, table, Stop 1)
val () = show (copy data = data, copy data)
val () = show (copy even = even, copy itself () = itself, copy isEven even)

val bytes = Pickle.pack (scale 10, fn () => (even, isEven))
val (scaled, get) = Pickle.unpack bytes
val () = show (scaled (3, 1), scaled (~2, 0) handle Stop n => n, #2 (get ()) (#1 (get ())))

val counter = ref 0
fun next () = (counter := !counter + 1; !counter)
fun refused value = (Pickle.pack value; ()) handle Pickle.Pickle why => print (why ^ "\n")
val () = (refused {run = next}; refused (1, SOME (lvar ())); refused [byNeed (fn () => 1)])
