datatype any = None | One of any | Two of int * any
exception Oops of int
exception Both of int * int
fun settle value =
  (case value of
     (a, b) => (settle a; settle b)
   | a :: b => (settle a; settle b)
   | One a => settle a
   | Two (a, b) => (settle a; settle b)
   | Oops a => settle a
   | Both a => settle a
   | {m, n, ...} => (settle m; settle n)
   | _ => wait value;
   value)
fun drive (seed, main, warm, rows) =
  let val cell = ref 0
      val array = Array.array (4, 0)
      fun each (_, []) = ()
        | each (late, (x, y, r, d) :: rest) =
            let val result = main (late, x, y, r, d, cell, array)
                             handle e as Oops _ => e | e as Both _ => e | e => exnName e
            in show (settle [result, !cell, Array.sub (array, x mod 4)]); each (late, rest)
            end
      fun repeat n = if n > 0 then (each (false, warm); repeat (n - 1)) else ()
  in show ('seed', seed); repeat 8; each (true, rows)
  end
