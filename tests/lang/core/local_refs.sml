(* A reference that only its own function reads and assigns lives in a register. *)

fun say n = print (Int.toString n ^ "\n")

(* A value that was read keeps what it was. *)
fun swapped (x, y) =
  let val a = ref x val b = ref y val old = !a
  in a := !b; b := old; 10 * !a + !b end
val () = say (swapped (1, 2))

fun operands () = let val c = ref 1 in !c + (c := 20; !c) + (c := 300; !c) + !c end
val () = say (operands ())

fun copied x = let val c = ref x in c := !c + 1; 100 * x + !c end
val () = say (copied 4)

(* Each round has a new one, and the outer ones last. *)
fun triangle n =
  let val total = ref 0 val row = ref 0 val last = ref ~1
  in
    while !row < n do
      let val column = ref 0
      in
        while !column <= !row do (total := !total + !column; last := !column; column := !column + 1);
        row := !row + 1
      end;
    !total + !last
  end
val () = say (triangle 200)

fun harmonic n =
  let val sum = ref 0.0 val i = ref 1
  in while !i <= n do (sum := !sum + 1.0 / real (!i); i := !i + 1); round (!sum * 1E6) end
val () = say (harmonic 5000)

(* A handler sees the last assignment, wherever the exception comes from. *)
exception Stop
fun check i = if i mod 7 = 6 then raise Stop else i
fun handled n =
  let val stage = ref 0 val sum = ref 0 val i = ref 0
  in
    while !i < n do
      ((stage := 1; stage := check (!i) + 2; stage := 100 div (!i mod 5); stage := 3)
         handle Stop => sum := !sum + !stage | Div => sum := !sum + 2 * !stage;
       i := !i + 1);
    !sum + !stage
  end
val () = say (handled 3000)

fun unhandled () = let val c = ref 1 in (c := 2; !c) handle _ => !c + 10 end
val () = say (unhandled ())

(* The result of an assignment is `()`. *)
fun result flag = let val c = ref 0 val done = if flag then c := 5 else () in (done, !c) end
val () = say (case result true of ((), n) => n)

(* These are seen from elsewhere. *)
fun counter () = let val c = ref 0 in c := 5; fn () => (c := !c + 1; !c) end
val () = let val next = counter () in say (next () + next ()) end

fun aliased flag =
  let val a = ref 1 val b = ref 2 val either = if flag then a else b
  in either := 7; 10 * !a + !b end
val () = (say (aliased true); say (aliased false))

fun chosen flag = let val c = if flag then ref 1 else ref 2 in c := !c + 10; !c end
val () = say (chosen true + chosen false)

fun nested () =
  let val inner = ref 1 val outer = ref (ref 0)
  in outer := inner; !outer := 9; !inner end
val () = say (nested ())

fun same () = let val a = ref 0 val b = ref 0 in if a = b orelse a <> a then 1 else !a end
val () = say (same ())

fun matched () = let val c = ref 3 val ref before' = c in c := 4; case c of ref now => before' * now end
val () = say (matched ())
